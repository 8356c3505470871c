package com.example.shelf.ui

import androidx.compose.foundation.text.KeyboardOptions
import androidx.compose.material3.*
import androidx.compose.runtime.*
import androidx.compose.runtime.saveable.rememberSaveable
import androidx.compose.ui.res.stringResource
import androidx.compose.ui.text.input.KeyboardType
import androidx.hilt.navigation.compose.hiltViewModel
import androidx.lifecycle.ViewModel
import androidx.lifecycle.viewModelScope
import com.example.shelf.R
import com.example.shelf.data.Book
import com.example.shelf.data.BookDao
import dagger.hilt.android.lifecycle.HiltViewModel
import javax.inject.Inject
import kotlinx.coroutines.launch

@HiltViewModel
class AddBookViewModel @Inject constructor(private val dao: BookDao) : ViewModel() {
    var problem by mutableStateOf<String?>(null)
        private set

    fun save(title: String, author: String, pages: String, onSaved: () -> Unit) {
        viewModelScope.launch {
            val count = pages.toIntOrNull()
            problem = when {
                title.isBlank() -> "A book needs a title."
                count == null || count < 1 -> "Give the number of pages."
                dao.countTitled(title) > 0 -> "That book is on your shelf."
                else -> {
                    dao.add(Book(title = title, author = author, pages = count))
                    onSaved()
                    null
                }
            }
        }
    }
}

@Composable
fun AddBookScreen(onBack: () -> Unit, model: AddBookViewModel = hiltViewModel()) {
    var title by rememberSaveable { mutableStateOf("") }
    var author by rememberSaveable { mutableStateOf("") }
    var pages by rememberSaveable { mutableStateOf("") }
    Page(stringResource(R.string.add_book), onBack) {
        OutlinedTextField(title, { title = it }, label = { Text("Title") }, singleLine = true)
        OutlinedTextField(author, { author = it }, label = { Text("Author") }, singleLine = true)
        OutlinedTextField(
            pages,
            { pages = it },
            label = { Text("Number of pages") },
            keyboardOptions = KeyboardOptions(keyboardType = KeyboardType.Number),
            singleLine = true,
        )
        model.problem?.let { Text(it, color = MaterialTheme.colorScheme.error) }
        Button({ model.save(title, author, pages, onBack) }) { Text(stringResource(R.string.save)) }
    }
}
