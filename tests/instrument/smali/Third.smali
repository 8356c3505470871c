# Goes in classes3.dex. Every instruction runs when get() is called.
.class public Lcom/example/probes/Third;
.super Ljava/lang/Object;
.implements Ljava/util/function/Supplier;
.source "Third.smali"

.method public constructor <init>()V
    .registers 1
    invoke-direct {p0}, Ljava/lang/Object;-><init>()V
    return-void
.end method

.method public get()Ljava/lang/Object;
    .registers 1
    const-string p0, "from the third"
    return-object p0
.end method
