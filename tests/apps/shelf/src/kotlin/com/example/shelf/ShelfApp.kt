package com.example.shelf

import android.app.Application
import dagger.hilt.android.HiltAndroidApp

// Hilt's Gradle plug-in would insert the generated superclass. Without it, the source names it.
@HiltAndroidApp(Application::class)
class ShelfApp : Hilt_ShelfApp()
