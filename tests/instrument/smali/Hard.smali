# Code that breaks instrumenters. Every instruction runs when get() is called, but for those marked
# "skipped". A line that ends in "xN" stands for N copies of itself.
.class public Lcom/example/probes/Hard;
.super Ljava/lang/Object;
.implements Ljava/util/function/Supplier;
.source "Hard.smali"

.method public constructor <init>()V
    .registers 1
    invoke-direct {p0}, Ljava/lang/Object;-><init>()V
    return-void
.end method

.method public get()Ljava/lang/Object;
    .registers 12
    const/16 v0, 9
    new-array v0, v0, [J
    fill-array-data v0, :unset
    const-wide v1, 0x100000000L
    const/4 v3, 7
    const-string v4, "four"
    const-wide/high16 v5, 0x4004000000000000L  # 2.5

    invoke-static/range {v1 .. v6}, Lcom/example/probes/Hard;->sixteenRegisters(JILjava/lang/String;D)J
    move-result-wide v8
    const/4 v7, 0
    aput-wide v8, v0, v7
    invoke-static/range {v1 .. v3}, Lcom/example/probes/Hard;->lastByteRegister(JI)J
    move-result-wide v8
    const/4 v7, 1
    aput-wide v8, v0, v7
    invoke-static/range {v1 .. v3}, Lcom/example/probes/Hard;->threeHundredRegisters(JI)J
    move-result-wide v8
    const/4 v7, 2
    aput-wide v8, v0, v7
    invoke-virtual {p0, v1, v2}, Lcom/example/probes/Hard;->locked(J)J
    move-result-wide v8
    const/4 v7, 3
    aput-wide v8, v0, v7
    invoke-static {v4}, Lcom/example/probes/Hard;->narrowed(Ljava/lang/Object;)J
    move-result-wide v8
    const/4 v7, 4
    aput-wide v8, v0, v7
    invoke-static {v3}, Lcom/example/probes/Hard;->switches(I)J
    move-result-wide v8
    const/4 v7, 5
    aput-wide v8, v0, v7
    invoke-static {v3}, Lcom/example/probes/Hard;->far(I)J
    move-result-wide v8
    const/4 v7, 6
    aput-wide v8, v0, v7
    invoke-static {v3}, Lcom/example/probes/Hard;->reusedInTry(I)J
    move-result-wide v8
    const/4 v7, 7
    aput-wide v8, v0, v7
    invoke-static {v3}, Lcom/example/probes/Hard;->missingClass(I)J
    move-result-wide v8
    const/16 v7, 8
    aput-wide v8, v0, v7

    invoke-static {v0}, Ljava/util/Arrays;->toString([J)Ljava/lang/String;
    move-result-object v0
    return-object v0

    :unset
    .array-data 8
        -1L
        -1L
    .end array-data
.end method

# One more register would put p5 out of reach of a 4-bit operand.
.method static sixteenRegisters(JILjava/lang/String;D)J
    .registers 16
    invoke-virtual {p3}, Ljava/lang/String;->length()I
    move-result v0
    mul-int/2addr v0, p2
    int-to-long v0, v0
    add-long/2addr p0, v0
    add-double/2addr p4, p4
    double-to-long v0, p4
    add-long/2addr p0, v0
    return-wide p0
.end method

.method static lastByteRegister(JI)J
    .registers 255
    .param p0, "sum"
    :again
    .end local p0
    add-long p0, p0, p0
    .restart local p0
    add-int/lit8 p2, p2, -1
    if-nez p2, :again
    return-wide p0
.end method

.method static threeHundredRegisters(JI)J
    .registers 300
    move-wide/from16 v0, p0
    move/from16 v2, p2
    if-gez v2, :positive
    neg-int v2, v2  # skipped
    :positive
    int-to-long v2, v2
    move-wide/16 v255, v2
    invoke-static/range {v255 .. v256}, Ljava/lang/Math;->abs(J)J
    move-result-wide v2
    sub-long/2addr v0, v2
    return-wide v0
.end method

# The inner range has no catch-all, which is legal only while nothing in it can throw.
.method locked(J)J
    .registers 7
    const-class v2, Ljava/lang/String;
    const-class v3, Ljava/lang/String;
    monitor-enter v3
    monitor-exit v3
    monitor-enter p0
    :quiet_start
    const-wide/16 v0, 3
    mul-long/2addr p1, v0
    :quiet_end
    .catch Ljava/lang/IllegalStateException; {:quiet_start .. :quiet_end} :never
    :held_start
    invoke-static {p0}, Ljava/lang/Thread;->holdsLock(Ljava/lang/Object;)Z
    move-result v0
    int-to-long v0, v0
    add-long/2addr p1, v0
    monitor-exit p0
    goto :released
    :held_end
    .catchall {:held_start .. :held_end} :release
    :release
    move-exception v0  # skipped
    monitor-exit p0  # skipped
    throw v0  # skipped
    :never
    move-exception v0  # skipped
    throw v0  # skipped
    :released
    invoke-static {p0}, Ljava/lang/Thread;->holdsLock(Ljava/lang/Object;)Z
    move-result v0
    int-to-long v0, v0
    sub-long/2addr p1, v0
    return-wide p1
.end method

.method static narrowed(Ljava/lang/Object;)J
    .registers 3
    move-object v1, p0
    instance-of v0, v1, Ljava/lang/String;
    if-eqz v0, :other
    check-cast p0, Ljava/lang/String;
    invoke-virtual {p0}, Ljava/lang/String;->length()I
    move-result v0
    :other
    int-to-long v0, v0
    return-wide v0
.end method

.method static missingClass(I)J
    .registers 3
    const-string v1, "anything"
    :start
    instance-of v0, v1, Lcom/example/probes/NotThere;
    if-eqz v0, :done  # skipped
    const/4 p0, 0  # skipped
    :end
    .catch Ljava/lang/NoClassDefFoundError; {:start .. :end} :done
    :done
    int-to-long v0, p0
    return-wide v0
.end method

.method static switches(I)J
    .registers 3
    packed-switch p0, :packed
    goto :out  # skipped
    :six
    const/4 p0, 0  # skipped
    :seven
    nop
    mul-int/lit16 p0, p0, 1000
    sparse-switch p0, :sparse
    :few
    const/4 p0, 0  # skipped
    :many
    add-int/lit8 p0, p0, 1
    :out
    int-to-long v0, p0
    return-wide v0

    :packed
    .packed-switch 6
        :six
        :seven
    .end packed-switch
    :sparse
    .sparse-switch
        5 -> :few
        7000 -> :many
    .end sparse-switch
.end method

# Probes put both ifs and both gotos out of reach.
.method static far(I)J
    .registers 256
    move/from16 v3, p0
    const/4 v2, 0
    :again
    add-int/lit8 v2, v2, 1
    if-ge v2, v3, :done
    goto :short
    invoke-static {}, Ljava/lang/Thread;->yield()V  # skipped x30
    :short
    if-nez v2, :bottom
    invoke-static {}, Ljava/lang/Thread;->yield()V  # skipped x5500
    :bottom
    goto/16 :again
    :done
    int-to-long v0, v2
    return-wide v0
.end method

# v0 is a number wherever something can throw, and a reference in between. The handler has no move-exception.
.method static reusedInTry(I)J
    .registers 4
    const-string v0, "text"
    :start
    move-object v2, v0
    const/4 v1, 0
    const/4 v0, 5
    div-int/2addr p0, v1
    const/4 v0, 6  # skipped
    :end
    .catchall {:start .. :end} :done
    :done
    int-to-long v0, v0
    return-wide v0
.end method
