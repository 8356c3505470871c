package com.example.shelf.data

import android.content.Context
import androidx.datastore.preferences.core.booleanPreferencesKey
import androidx.datastore.preferences.core.edit
import androidx.datastore.preferences.core.stringPreferencesKey
import androidx.datastore.preferences.preferencesDataStore
import dagger.hilt.android.qualifiers.ApplicationContext
import javax.inject.Inject
import javax.inject.Singleton
import kotlinx.coroutines.flow.map

enum class Order(val label: String) { NEWEST("Newest first"), TITLE("By title"), AUTHOR("By author") }

private val Context.store by preferencesDataStore("settings")
private val DARK = booleanPreferencesKey("dark")
private val ORDER = stringPreferencesKey("order")
private val LAST_BACKUP = stringPreferencesKey("last_backup")

@Singleton
class Settings @Inject constructor(@ApplicationContext context: Context) {
    private val store = context.store

    val darkTheme = store.data.map { it[DARK] ?: false }
    val order = store.data.map { Order.valueOf(it[ORDER] ?: Order.NEWEST.name) }
    val lastBackup = store.data.map { it[LAST_BACKUP] }

    suspend fun setDarkTheme(on: Boolean) {
        store.edit { it[DARK] = on }
    }

    suspend fun setOrder(order: Order) {
        store.edit { it[ORDER] = order.name }
    }

    suspend fun setLastBackup(summary: String) {
        store.edit { it[LAST_BACKUP] = summary }
    }
}
