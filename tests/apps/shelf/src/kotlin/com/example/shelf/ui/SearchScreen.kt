package com.example.shelf.ui

import androidx.compose.foundation.clickable
import androidx.compose.material3.*
import androidx.compose.runtime.*
import androidx.compose.ui.Modifier
import androidx.compose.ui.res.stringResource
import androidx.hilt.navigation.compose.hiltViewModel
import androidx.lifecycle.ViewModel
import androidx.lifecycle.compose.collectAsStateWithLifecycle
import androidx.lifecycle.viewModelScope
import com.example.shelf.R
import com.example.shelf.data.Book
import com.example.shelf.data.BookDao
import com.example.shelf.data.Catalogue
import dagger.hilt.android.lifecycle.HiltViewModel
import java.io.IOException
import javax.inject.Inject
import kotlinx.coroutines.flow.MutableStateFlow
import kotlinx.coroutines.flow.asStateFlow
import kotlinx.coroutines.launch

sealed interface Search {
    data object Idle : Search

    data object Running : Search

    data object Failed : Search

    data class Found(val books: List<Book>) : Search
}

@HiltViewModel
class SearchViewModel @Inject constructor(private val catalogue: Catalogue, private val dao: BookDao) : ViewModel() {
    private val current = MutableStateFlow<Search>(Search.Idle)
    val state = current.asStateFlow()

    fun search(words: String) {
        viewModelScope.launch {
            current.value = Search.Running
            current.value = try {
                Search.Found(catalogue.search(words))
            } catch (_: IOException) {
                Search.Failed
            }
        }
    }

    fun keep(book: Book) {
        viewModelScope.launch { dao.add(book) }
    }
}

@Composable
fun SearchScreen(onBack: () -> Unit, model: SearchViewModel = hiltViewModel()) {
    val state by model.state.collectAsStateWithLifecycle()
    var words by remember { mutableStateOf("") }
    Page(stringResource(R.string.search), onBack) {
        OutlinedTextField(words, { words = it }, label = { Text("Title or author") }, singleLine = true)
        Button({ model.search(words) }) { Text("Search") }
        when (val shown = state) {
            Search.Idle -> {}
            Search.Running -> CircularProgressIndicator()
            Search.Failed -> Text("The catalogue cannot be reached.")
            is Search.Found -> shown.books.forEach { book ->
                ListItem({ Text(book.title) }, Modifier.clickable { model.keep(book) })
            }
        }
    }
}
