package com.example.shelf.work

import android.content.Context
import androidx.work.CoroutineWorker
import androidx.work.WorkerParameters
import com.example.shelf.data.BookDao
import com.example.shelf.data.Settings
import dagger.hilt.EntryPoint
import dagger.hilt.InstallIn
import dagger.hilt.android.EntryPointAccessors
import dagger.hilt.components.SingletonComponent
import java.io.File
import kotlinx.coroutines.flow.first

class BackupWorker(context: Context, parameters: WorkerParameters) : CoroutineWorker(context, parameters) {
    @EntryPoint
    @InstallIn(SingletonComponent::class)
    interface Needs {
        fun books(): BookDao

        fun settings(): Settings
    }

    override suspend fun doWork(): Result {
        val needs = EntryPointAccessors.fromApplication(applicationContext, Needs::class.java)
        val books = needs.books().all().first()
        val lines = books.map { "${it.title};${it.author};${it.pagesRead}" }
        File(applicationContext.filesDir, "backup.csv").writeText(lines.joinToString("\n"))
        needs.settings().setLastBackup("${books.size} books saved")
        return Result.success()
    }
}
