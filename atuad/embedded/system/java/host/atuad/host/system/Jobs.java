package atuad.host.system;

import static atuad.host.system.RemoteCall.remote;

import android.Manifest;
import android.app.IServiceConnection;
import android.app.job.IJobCallback;
import android.app.job.IJobScheduler;
import android.app.job.IJobService;
import android.app.job.JobInfo;
import android.app.job.JobParameters;
import android.app.job.JobScheduler;
import android.app.job.JobService;
import android.app.job.JobWorkItem;
import android.content.ComponentName;
import android.content.Context;
import android.content.Intent;
import android.content.pm.PackageManager;
import android.content.pm.ParceledListSlice;
import android.content.pm.ServiceInfo;
import android.os.Binder;
import android.os.Build.VERSION_CODES;
import android.os.Handler;
import android.os.IBinder;
import android.os.Looper;
import atuad.host.process.TargetLevel;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.stream.Collectors;

/**
 * The job scheduler, on the virtual clock. The phone is charging, in use and offline, so a job that needs a network or an
 * idle device waits for its deadline. Jobs end with the process, as they do when an app is force-stopped.
 */
final class Jobs extends IJobScheduler.Default {
    private record Key(String namespace, int id) {}

    private final Handler handler = new Handler(Looper.getMainLooper());
    private final Map<Key, Job> jobs = new LinkedHashMap<>();
    private final Services services;
    private final Packages packages;
    private final Permissions permissions;

    Jobs(Services services, Packages packages, Permissions permissions) {
        this.services = services;
        this.packages = packages;
        this.permissions = permissions;
    }

    @Override
    public synchronized int schedule(String namespace, JobInfo info) {
        validate(info);
        cancel(namespace, info.getId());
        Job job = new Job(new Key(namespace, info.getId()), info);
        jobs.put(job.key, job);
        job.runAfter(info.isPeriodic() ? info.getIntervalMillis() - info.getFlexMillis() : info.getMinLatencyMillis());
        return JobScheduler.RESULT_SUCCESS;
    }

    @Override
    public synchronized int enqueue(String namespace, JobInfo info, JobWorkItem item) {
        Key key = new Key(namespace, info.getId());
        if (!jobs.containsKey(key)) {
            schedule(namespace, info);
        }
        jobs.get(key).work.add(item);
        return JobScheduler.RESULT_SUCCESS;
    }

    @Override
    public synchronized void cancel(String namespace, int id) {
        Job job = jobs.remove(new Key(namespace, id));
        if (job != null) {
            job.stop();
        }
    }

    @Override
    public synchronized void cancelAll() {
        List.copyOf(jobs.keySet()).forEach(key -> cancel(key.namespace, key.id));
    }

    @Override
    public synchronized void cancelAllInNamespace(String namespace) {
        getAllPendingJobsInNamespace(namespace).getList().forEach(job -> cancel(namespace, job.getId()));
    }

    @Override
    public synchronized Map<String, ParceledListSlice<JobInfo>> getAllPendingJobs() {
        Map<String, ParceledListSlice<JobInfo>> all = new HashMap<>();
        jobs.keySet().forEach(key -> all.computeIfAbsent(key.namespace, this::getAllPendingJobsInNamespace));
        return all;
    }

    @Override
    public synchronized ParceledListSlice<JobInfo> getAllPendingJobsInNamespace(String namespace) {
        return new ParceledListSlice<>(jobs.values().stream()
                .filter(job -> Objects.equals(job.key.namespace, namespace))
                .map(job -> job.info)
                .collect(Collectors.toList()));
    }

    @Override
    public synchronized JobInfo getPendingJob(String namespace, int id) {
        Job job = jobs.get(new Key(namespace, id));
        return job == null ? null : job.info;
    }

    /** Android's refusals, in its words. */
    private void validate(JobInfo info) {
        ServiceInfo service = packages.serviceFor(new Intent().setComponent(info.getService()))
                .orElseThrow(() -> new IllegalArgumentException("No such service " + info.getService()));
        if (!JobService.PERMISSION_BIND.equals(service.permission)) {
            throw new IllegalArgumentException("Scheduled service " + info.getService()
                    + " does not require android.permission.BIND_JOB_SERVICE permission");
        }
        if (info.isPersisted() && lacks(Manifest.permission.RECEIVE_BOOT_COMPLETED)) {
            throw new IllegalArgumentException("Requested job cannot be persisted without holding "
                    + "android.permission.RECEIVE_BOOT_COMPLETED permission");
        }
        if (info.getRequiredNetwork() != null
                && !TargetLevel.isBelow(VERSION_CODES.UPSIDE_DOWN_CAKE)
                && lacks(Manifest.permission.ACCESS_NETWORK_STATE)) {
            throw new SecurityException(
                    "android.permission.ACCESS_NETWORK_STATE required for jobs with a connectivity constraint");
        }
    }

    private boolean lacks(String permission) {
        return permissions.check(permission) != PackageManager.PERMISSION_GRANTED;
    }

    private final class Job {
        final Key key;
        final JobInfo info;
        final Queue<JobWorkItem> work = new ArrayDeque<>();
        int failures;
        Run run;

        Job(Key key, JobInfo info) {
            this.key = key;
            this.info = info;
        }

        boolean isHeldBack() {
            return info.getRequiredNetwork() != null
                    || info.isRequireDeviceIdle()
                    || info.getTriggerContentUris() != null;
        }

        void runAfter(long millis) {
            if (!isHeldBack() || info.hasLateConstraint() && !info.isPeriodic()) {
                long delay = isHeldBack() ? Math.max(millis, info.getMaxExecutionDelayMillis()) : millis;
                handler.postDelayed(this::start, this, Math.min(delay, Integer.MAX_VALUE));
            }
        }

        void start() {
            synchronized (Jobs.this) {
                run = new Run(this);
                services.bind(new Intent().setComponent(info.getService()), run.connection, Context.BIND_AUTO_CREATE);
            }
        }

        void stop() {
            handler.removeCallbacksAndMessages(this);
            if (run != null && run.service != null) {
                Run stopped = run;
                remote(() -> stopped.service.stopJob(stopped.parameters));
            } else if (run != null) {
                services.unbind(run.connection);
            }
            run = null;
        }

        void finished(Run ended, boolean again) {
            synchronized (Jobs.this) {
                services.unbind(ended.connection);
                if (run == ended) {
                    run = null;
                    failures = again ? failures + 1 : 0;
                    if (again || info.isPeriodic()) {
                        runAfter(again ? backOff() : info.getIntervalMillis());
                    } else {
                        jobs.remove(key);
                    }
                }
            }
        }

        long backOff() {
            boolean linear = info.getBackoffPolicy() == JobInfo.BACKOFF_POLICY_LINEAR;
            double factor = linear ? failures : Math.scalb(1d, failures - 1);
            return (long) Math.min(factor * info.getInitialBackoffMillis(), JobInfo.MAX_BACKOFF_DELAY_MILLIS);
        }
    }

    /** One start of a job, and the service's way to report on it. */
    private final class Run extends IJobCallback.Default {
        final Job job;
        final JobParameters parameters;
        volatile IJobService service;
        final IServiceConnection connection = new IServiceConnection.Default() {
            @Override
            public void connected(ComponentName name, IBinder binder, boolean dead) {
                if (binder != null && service == null) {
                    service = IJobService.Stub.asInterface(binder);
                    remote(() -> service.startJob(parameters));
                }
            }
        };

        Run(Job job) {
            this.job = job;
            JobInfo info = job.info;
            Binder callback = new Binder();
            callback.attachInterface(this, "android.app.job.IJobCallback");
            parameters = new JobParameters(
                    callback,
                    job.key.namespace,
                    info.getId(),
                    info.getExtras(),
                    info.getTransientExtras(),
                    info.getClipData(),
                    info.getClipGrantFlags(),
                    job.isHeldBack(),
                    info.isExpedited(),
                    info.isUserInitiated(),
                    null,
                    null,
                    null);
        }

        @Override
        public void acknowledgeStartMessage(int id, boolean goesOn) {
            if (!goesOn) {
                job.finished(this, false);
            }
        }

        @Override
        public void acknowledgeStopMessage(int id, boolean again) {
            job.finished(this, false);
        }

        @Override
        public void jobFinished(int id, boolean again) {
            job.finished(this, again);
        }

        /** A job that finds no more work has finished. */
        @Override
        public JobWorkItem dequeueWork(int id) {
            synchronized (Jobs.this) {
                JobWorkItem next = job.work.poll();
                if (next == null) {
                    job.finished(this, false);
                }
                return next;
            }
        }

        @Override
        public boolean completeWork(int id, int workId) {
            return true;
        }
    }
}
