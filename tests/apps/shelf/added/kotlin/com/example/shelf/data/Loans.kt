package com.example.shelf.data

import androidx.room.Dao
import androidx.room.Entity
import androidx.room.Insert
import androidx.room.PrimaryKey
import androidx.room.Query
import androidx.room.migration.Migration
import androidx.sqlite.db.SupportSQLiteDatabase
import kotlinx.coroutines.flow.Flow

@Entity(tableName = "loans")
class Loan(@PrimaryKey(autoGenerate = true) val id: Long, val borrower: String)

@Dao
interface LoanDao {
    @Query("SELECT * FROM loans")
    fun all(): Flow<List<Loan>>

    @Insert suspend fun add(loan: Loan)
}

object AddLoans : Migration(1, 2) {
    override fun migrate(db: SupportSQLiteDatabase) {
        db.execSQL("CREATE TABLE loans (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, borrower TEXT NOT NULL)")
    }
}
