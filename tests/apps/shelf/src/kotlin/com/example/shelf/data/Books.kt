package com.example.shelf.data

import androidx.room.Dao
import androidx.room.Delete
import androidx.room.Entity
import androidx.room.Insert
import androidx.room.PrimaryKey
import androidx.room.Query
import androidx.room.Update
import kotlinx.coroutines.flow.Flow

@Entity(tableName = "books")
data class Book(
    @PrimaryKey(autoGenerate = true) val id: Long = 0,
    val title: String,
    val author: String,
    val pages: Int,
    val pagesRead: Int = 0,
) {
    val isFinished get() = pagesRead >= pages
}

@Entity(tableName = "quotes")
data class Quote(@PrimaryKey(autoGenerate = true) val id: Long = 0, val bookId: Long, val text: String)

@Dao
interface BookDao {
    @Query("SELECT * FROM books ORDER BY id DESC")
    fun all(): Flow<List<Book>>

    @Query("SELECT * FROM books WHERE id = :id")
    fun byId(id: Long): Flow<Book?>

    @Query("SELECT COUNT(*) FROM books WHERE title = :title")
    suspend fun countTitled(title: String): Int

    @Query("SELECT * FROM quotes WHERE bookId = :bookId")
    fun quotesOf(bookId: Long): Flow<List<Quote>>

    @Insert suspend fun add(book: Book): Long

    @Insert suspend fun add(quote: Quote)

    @Update suspend fun update(book: Book)

    @Delete suspend fun delete(book: Book)
}
