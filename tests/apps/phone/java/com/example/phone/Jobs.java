package com.example.phone;

import android.app.job.JobInfo;
import android.app.job.JobParameters;
import android.app.job.JobScheduler;
import android.app.job.JobService;
import android.content.ComponentName;

/** Job 1 waits a minute and asks for one retry, job 2 needs a network, and job 3 is cancelled. */
public class Jobs extends JobService {
    private static int runs;

    static Object schedule() {
        JobScheduler scheduler =
                Main.current.getSystemService(JobScheduler.class).forNamespace("work");
        ComponentName service = new ComponentName(Main.current, Jobs.class);
        scheduler.schedule(
                new JobInfo.Builder(1, service).setMinimumLatency(60_000).build());
        scheduler.schedule(new JobInfo.Builder(2, service)
                .setRequiredNetworkType(JobInfo.NETWORK_TYPE_ANY)
                .build());
        scheduler.schedule(
                new JobInfo.Builder(3, service).setMinimumLatency(1000).build());
        scheduler.cancel(3);
        return pending();
    }

    static Object pending() {
        return Main.current
                .getSystemService(JobScheduler.class)
                .forNamespace("work")
                .getAllPendingJobs()
                .size();
    }

    @Override
    public boolean onStartJob(JobParameters job) {
        Main.seen("job " + job.getJobId());
        new Thread(() -> jobFinished(job, ++runs == 1)).start();
        return true;
    }

    @Override
    public boolean onStopJob(JobParameters job) {
        return false;
    }
}
