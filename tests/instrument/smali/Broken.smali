# Each method breaks the rule that its name gives, and no other.
.class public LBroken;
.super Ljava/lang/Object;

.method static rule1_probe_before_move_result()V
    .registers 2
    invoke-static {}, LOther;->number()I
    const/4 v1, 0
    move-result v0
    return-void
.end method

.method static rule1_branch_to_move_result(I)V
    .registers 2
    if-eqz p0, :result
    invoke-static {}, LOther;->number()I
    :result
    move-result v0
    return-void
.end method

.method static rule2_probe_before_move_exception()V
    .registers 1
    :start
    invoke-static {}, LOther;->work()V
    :end
    .catchall {:start .. :end} :handler
    return-void
    :handler
    invoke-static {}, LOther;->probe()V
    move-exception v0
    throw v0
.end method

.method static rule2_falling_into_a_handler()V
    .registers 1
    :start
    invoke-static {}, LOther;->work()V
    :handler
    .catchall {:start .. :handler} :handler
    move-exception v0
    throw v0
.end method

.method static rule3_probe_under_a_lock(Ljava/lang/Object;)V
    .registers 1
    monitor-enter p0
    :start
    invoke-static {}, LOther;->probe()V
    :end
    .catch Ljava/io/IOException; {:start .. :end} :end
    monitor-exit p0
    return-void
.end method

.method static rule4_probe_adds_an_edge(Ljava/lang/Object;)I
    .registers 1
    :start
    invoke-static {}, LOther;->probe()V
    const/4 p0, 1
    invoke-static {}, LOther;->work()V
    :end
    .catchall {:start .. :end} :end
    return p0
.end method

.method static rule5_probe_after_monitor_exit(Ljava/lang/Object;)V
    .registers 2
    monitor-enter p0
    :start
    invoke-static {}, LOther;->work()V
    monitor-exit p0
    invoke-static {}, LOther;->probe()V
    :end
    .catchall {:start .. :end} :handler
    return-void
    :handler
    move-exception v0
    monitor-exit p0
    throw v0
.end method

.method constructor <init>()V
    .registers 1
    invoke-static {p0}, LOther;->probe(Ljava/lang/Object;)V
    invoke-direct {p0}, Ljava/lang/Object;-><init>()V
    return-void
.end method

.method static rule7_fresh_object_returned()Ljava/lang/Object;
    .registers 1
    new-instance v0, Ljava/lang/Object;
    return-object v0
.end method

.method static rule4_parameter_shifted_away(I)I
    .registers 2
    return v0
.end method

.method static rule8_scratch_splits_a_pair(J)J
    .registers 2
    const/4 p1, 1
    return-wide p0
.end method

.method static rule8_object_copied_as_number(Ljava/lang/Object;)V
    .registers 2
    move v0, p0
    return-void
.end method

.method static rule8_scratch_outside_the_frame()V
    .registers 1
    const/4 v1, 0
    return-void
.end method

.method static rule9_short_goto_to_itself()V
    .registers 0
    :here
    goto :here
.end method

.method static rule10_falling_into_a_table([I)V
    .registers 2
    fill-array-data p0, :table
    const/4 v0, 0
    :table
    .array-data 4
        1
    .end array-data
.end method

# Sound, until a test changes its bytes.
.method static sound(I[I)V
    .registers 2
    :start
    invoke-static {p0}, LOther;->probe(I)V
    :end
    .catchall {:start .. :end} :out
    if-eqz p0, :out
    fill-array-data p1, :table
    :out
    return-void
    :table
    .array-data 2
        1s
        0x300s  # at an odd address, the header of an empty table
        1s
        0s
        0s
    .end array-data
.end method
