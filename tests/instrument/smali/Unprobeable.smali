.class public Lcom/example/probes/Unprobeable;
.super Ljava/lang/Object;

.field static shared:I

.method static huge()V
    .registers 300
    sget v0, Lcom/example/probes/Unprobeable;->shared:I  # x20000
    return-void
.end method

.method static small()V
    .registers 0
    return-void
.end method
