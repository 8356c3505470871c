# References that no compiler would write. The first two link on Android.
.class public Lcom/example/phone/Links;
.super Ljava/lang/Object;

.method static onlyInAndroidsJava()V
    .registers 1
    invoke-static {}, Ljava/lang/Thread;->currentThread()Ljava/lang/Thread;
    move-result-object v0
    invoke-virtual {v0}, Ljava/lang/Thread;->countStackFrames()I
    return-void
.end method

.method static ownClassInJavasPackage()V
    .registers 1
    const-class v0, Ljava/shop/Cart;
    return-void
.end method

.method static removedMethod()V
    .registers 0
    invoke-static {}, Lcom/example/phone/Main;->gone()V
    return-void
.end method

.method static removedField()V
    .registers 1
    sget v0, Lcom/example/phone/Main;->gone:I
    return-void
.end method

.method static removedClass()V
    .registers 0
    invoke-static {}, Lcom/example/phone/Gone;->run()V
    return-void
.end method

.method static privateField()V
    .registers 1
    sget v0, Lcom/example/phone/Jobs;->runs:I
    return-void
.end method

.method static newerThanTheDevice()V
    .registers 0
    invoke-static {}, Landroid/os/Build;->fromTheFuture()V
    return-void
.end method
