package com.example.shelf.data

import java.io.IOException
import javax.inject.Inject
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.withContext
import okhttp3.HttpUrl.Companion.toHttpUrl
import okhttp3.OkHttpClient
import okhttp3.Request
import org.json.JSONArray

class Catalogue @Inject constructor(private val http: OkHttpClient) {
    suspend fun search(words: String): List<Book> = withContext(Dispatchers.IO) {
        val url = "https://catalogue.shelf.test/books".toHttpUrl().newBuilder().addQueryParameter("q", words).build()
        http.newCall(Request.Builder().url(url).build()).execute().use { response ->
            if (!response.isSuccessful) throw IOException("HTTP ${response.code}")
            val found = JSONArray(response.body!!.string())
            List(found.length()) { index ->
                val entry = found.getJSONObject(index)
                Book(title = entry.getString("title"), author = entry.optString("author"), pages = entry.optInt("pages", 1))
            }
        }
    }
}
