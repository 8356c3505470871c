package com.example.windows;

import android.util.Log;

/** The methods whose ties the tests check. Each is called from one kind of place. */
public class Effect {
    static boolean aboutCreated() { return Log.i("Effect", "aboutCreated") > 0; }
    static boolean addedItem() { return Log.i("Effect", "addedItem") > 0; }
    static boolean afterBackground() { return Log.i("Effect", "afterBackground") > 0; }
    static boolean anonymous() { return Log.i("Effect", "anonymous") > 0; }
    static boolean booted() { return Log.i("Effect", "booted") > 0; }
    static boolean butterKnife() { return Log.i("Effect", "butterKnife") > 0; }
    static boolean cachedOne() { return Log.i("Effect", "cachedOne") > 0; }
    static boolean cachedTwo() { return Log.i("Effect", "cachedTwo") > 0; }
    static boolean cleared() { return Log.i("Effect", "cleared") > 0; }
    static boolean declined() { return Log.i("Effect", "declined") > 0; }
    static boolean deleted() { return Log.i("Effect", "deleted") > 0; }
    static boolean detailsCreated() { return Log.i("Effect", "detailsCreated") > 0; }
    static boolean discarded() { return Log.i("Effect", "discarded") > 0; }
    static boolean drawn() { return Log.i("Effect", "drawn") > 0; }
    static boolean editHelp() { return Log.i("Effect", "editHelp") > 0; }
    static boolean enlarged() { return Log.i("Effect", "enlarged") > 0; }
    static boolean erased() { return Log.i("Effect", "erased") > 0; }
    static boolean exported() { return Log.i("Effect", "exported") > 0; }
    static boolean firstPage() { return Log.i("Effect", "firstPage") > 0; }
    static boolean fromArray() { return Log.i("Effect", "fromArray") > 0; }
    static boolean fromXml() { return Log.i("Effect", "fromXml") > 0; }
    static boolean inBackground() { return Log.i("Effect", "inBackground") > 0; }
    static boolean inMemory() { return Log.i("Effect", "inMemory") > 0; }
    static boolean itemClicked() { return Log.i("Effect", "itemClicked") > 0; }
    static boolean lambdaOne() { return Log.i("Effect", "lambdaOne") > 0; }
    static boolean lambdaTwo() { return Log.i("Effect", "lambdaTwo") > 0; }
    static boolean launched() { return Log.i("Effect", "launched") > 0; }
    static boolean lowMemory() { return Log.i("Effect", "lowMemory") > 0; }
    static boolean madeInCode() { return Log.i("Effect", "madeInCode") > 0; }
    static boolean mainCreated() { return Log.i("Effect", "mainCreated") > 0; }
    static boolean mainHelp() { return Log.i("Effect", "mainHelp") > 0; }
    static boolean neverCalled() { return Log.i("Effect", "neverCalled") > 0; }
    static boolean newIntent() { return Log.i("Effect", "newIntent") > 0; }
    static boolean notesCreated() { return Log.i("Effect", "notesCreated") > 0; }
    static boolean observed() { return Log.i("Effect", "observed") > 0; }
    static boolean ofNoKnownWidget() { return Log.i("Effect", "ofNoKnownWidget") > 0; }
    static boolean onDisk() { return Log.i("Effect", "onDisk") > 0; }
    static boolean posted() { return Log.i("Effect", "posted") > 0; }
    static boolean rated() { return Log.i("Effect", "rated") > 0; }
    static boolean resultReceived() { return Log.i("Effect", "resultReceived") > 0; }
    static boolean rowHeld() { return Log.i("Effect", "rowHeld") > 0; }
    static boolean sameView() { return Log.i("Effect", "sameView") > 0; }
    static boolean saved() { return Log.i("Effect", "saved") > 0; }
    static boolean searched() { return Log.i("Effect", "searched") > 0; }
    static boolean secondPage() { return Log.i("Effect", "secondPage") > 0; }
    static boolean shared() { return Log.i("Effect", "shared") > 0; }
    static boolean sorted() { return Log.i("Effect", "sorted") > 0; }
    static boolean starred() { return Log.i("Effect", "starred") > 0; }
    static boolean stateSaved() { return Log.i("Effect", "stateSaved") > 0; }
    static boolean switchOne() { return Log.i("Effect", "switchOne") > 0; }
    static boolean switchTwo() { return Log.i("Effect", "switchTwo") > 0; }
    static boolean synced() { return Log.i("Effect", "synced") > 0; }
    static boolean tabChosen() { return Log.i("Effect", "tabChosen") > 0; }
    static boolean taskRemoved() { return Log.i("Effect", "taskRemoved") > 0; }
    static boolean themeChanged() { return Log.i("Effect", "themeChanged") > 0; }
    static boolean thirdPage() { return Log.i("Effect", "thirdPage") > 0; }
    static boolean touched() { return Log.i("Effect", "touched") > 0; }
    static boolean typed() { return Log.i("Effect", "typed") > 0; }
    static boolean viewBinding() { return Log.i("Effect", "viewBinding") > 0; }
}
