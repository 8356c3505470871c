package com.example.shelf.data

import android.content.Context
import androidx.room.Database
import androidx.room.Room
import androidx.room.RoomDatabase
import dagger.Module
import dagger.Provides
import dagger.hilt.InstallIn
import dagger.hilt.android.qualifiers.ApplicationContext
import dagger.hilt.components.SingletonComponent
import javax.inject.Singleton
import okhttp3.OkHttpClient

@Database(entities = [Book::class, Quote::class], version = 1, exportSchema = false)
abstract class ShelfDatabase : RoomDatabase() {
    abstract fun books(): BookDao
}

@Module
@InstallIn(SingletonComponent::class)
object DataModule {
    @Provides
    @Singleton
    fun database(@ApplicationContext context: Context): ShelfDatabase =
        Room.databaseBuilder(context, ShelfDatabase::class.java, "shelf.db").build()

    @Provides
    fun books(database: ShelfDatabase): BookDao = database.books()

    @Provides
    @Singleton
    fun http(): OkHttpClient = OkHttpClient()
}
