# Every instruction runs when get() is called, but for those marked "skipped".
.class public Lcom/example/probes/Crash;
.super Ljava/lang/Object;
.implements Ljava/util/function/Supplier;
.source "Crash.smali"

.method public constructor <init>()V
    .registers 1
    invoke-direct {p0}, Ljava/lang/Object;-><init>()V
    return-void
.end method

.method public get()Ljava/lang/Object;
    .registers 3
    const/4 v0, 3
    add-int/lit8 v0, v0, -3
    invoke-static {v0}, Lcom/example/probes/Crash;->share(I)I
    move-result v0  # skipped
    invoke-static {v0}, Lcom/example/probes/Crash;->show(I)Ljava/lang/Object;  # skipped
    move-result-object v0  # skipped
    return-object v0  # skipped
.end method

.method static share(I)I
    .registers 2
    .line 10
    const/16 v0, 100
    .line 11
    div-int/2addr v0, p0
    .line 12
    add-int/lit8 v0, v0, 1  # skipped
    return v0  # skipped
.end method

.method static show(I)Ljava/lang/Object;
    .registers 1
    const/4 p0, 0  # skipped
    return-object p0  # skipped
.end method
