.class public La/Base;
.super Ljava/lang/Object;
.field protected weight:I
.method public constructor <init>()V
    .registers 2
    invoke-direct {p0}, Ljava/lang/Object;-><init>()V
    const/4 v0, 5
    iput v0, p0, La/Base;->weight:I
    return-void
.end method
.method protected heavy()I
    .registers 2
    const/4 v0, 1
    return v0
.end method
.method public static shared()I
    .registers 1
    const/4 v0, 7
    return v0
.end method

.class La/Hidden;
.super La/Base;

.class public La/Sibling;
.super La/Base;
.method protected heavy()I
    .registers 2
    const/4 v0, 2
    return v0
.end method

.class public La/Cousin;
.super La/Sibling;

.class public La/Other;
.super La/Base;

.class public interface abstract La/Far;
.super Ljava/lang/Object;
.method public far()I
    .registers 2
    const/4 v0, 6
    return v0
.end method

.class public interface abstract La/Near;
.super Ljava/lang/Object;
.implements La/Far;

.class public final La/Outer$Inner;
.super Ljava/lang/Object;
.annotation system Ldalvik/annotation/EnclosingClass;
    value = La/Base;
.end annotation
.annotation system Ldalvik/annotation/InnerClass;
    accessFlags = 0x19
    name = "Inner"
.end annotation

.class public LCases;
.super La/Base;
.implements La/Near;
.field static final TYPE:Ljava/lang/Class; = La/Base;
.field static final TEXT:Ljava/lang/Object; = "abc"
.field final late:I

.method protected heavy()I
    .registers 2
    invoke-super {p0}, LCases;->heavy()I
    move-result v0
    return v0
.end method

.method public static inheritedConstructor()I
    .registers 2
    new-instance v0, La/Cousin;
    invoke-direct {v0}, La/Cousin;-><init>()V
    instance-of v1, v0, La/Cousin;
    return v1
.end method

.method public static protectedFieldOfSibling()I
    .registers 2
    new-instance v0, La/Other;
    invoke-direct {v0}, La/Other;-><init>()V
    iget v1, v0, La/Other;->weight:I
    return v1
.end method

.method public static protectedMethodOfSibling()I
    .registers 2
    new-instance v0, La/Other;
    invoke-direct {v0}, La/Other;-><init>()V
    invoke-virtual {v0}, La/Other;->heavy()I
    move-result v1
    return v1
.end method

.method public static publicMethodThroughHiddenClass()I
    .registers 1
    invoke-static {}, La/Hidden;->shared()I
    move-result v0
    return v0
.end method

.method public static superCallThatNamesItsOwnClass()I
    .registers 1
    new-instance v0, LCases;
    invoke-direct {v0}, LCases;-><init>()V
    invoke-virtual {v0}, LCases;->heavy()I
    move-result v0
    return v0
.end method

.method public static defaultOfIndirectInterface()I
    .registers 1
    new-instance v0, LCases;
    invoke-direct {v0}, LCases;-><init>()V
    invoke-super {v0}, La/Far;->far()I
    move-result v0
    return v0
.end method

.method public static finalFieldSetLate()I
    .registers 2
    new-instance v0, LCases;
    invoke-direct {v0}, La/Base;-><init>()V
    const/4 v1, 4
    iput v1, v0, LCases;->late:I
    iget v1, v0, LCases;->late:I
    return v1
.end method

.method public static valuesThatNeedCode()I
    .registers 2
    sget-object v0, LCases;->TYPE:Ljava/lang/Class;
    invoke-virtual {v0}, Ljava/lang/Class;->getName()Ljava/lang/String;
    move-result-object v0
    sget-object v1, LCases;->TEXT:Ljava/lang/Object;
    check-cast v1, Ljava/lang/String;
    invoke-virtual {v0, v1}, Ljava/lang/String;->concat(Ljava/lang/String;)Ljava/lang/String;
    move-result-object v0
    invoke-virtual {v0}, Ljava/lang/String;->length()I
    move-result v0
    return v0
.end method

.method public static innerClassThatTheOuterDoesNotList()I
    .registers 1
    const-class v0, La/Outer$Inner;
    invoke-virtual {v0}, Ljava/lang/Class;->getEnclosingClass()Ljava/lang/Class;
    invoke-virtual {v0}, Ljava/lang/Class;->getSimpleName()Ljava/lang/String;
    move-result-object v0
    invoke-virtual {v0}, Ljava/lang/String;->length()I
    move-result v0
    return v0
.end method

.method public static arrayKnownOnlyByInstanceOf()I
    .registers 4
    const/4 v1, 1
    new-array v0, v1, [F
    invoke-static {v0}, Ljava/util/Objects;->requireNonNull(Ljava/lang/Object;)Ljava/lang/Object;
    move-result-object v0
    instance-of v1, v0, [F
    if-eqz v1, :other
    const/4 v1, 0
    const/high16 v2, 0x40400000
    aput v2, v0, v1
    aget v3, v0, v1
    float-to-int v1, v3
    :other
    return v1
.end method

.method public static zeroAsNumberAndAsNull()I
    .registers 3
    const/4 v0, 0
    invoke-static {v0}, Ljava/util/Objects;->isNull(Ljava/lang/Object;)Z
    move-result v1
    float-to-int v2, v0
    add-int/2addr v1, v2
    add-int/2addr v1, v0
    return v1
.end method
