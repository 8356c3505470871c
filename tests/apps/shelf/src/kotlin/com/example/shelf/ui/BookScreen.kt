package com.example.shelf.ui

import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.text.KeyboardOptions
import androidx.compose.material3.*
import androidx.compose.runtime.*
import androidx.compose.ui.Modifier
import androidx.compose.ui.platform.testTag
import androidx.compose.ui.res.stringResource
import androidx.compose.ui.text.input.KeyboardType
import androidx.hilt.navigation.compose.hiltViewModel
import androidx.lifecycle.SavedStateHandle
import androidx.lifecycle.ViewModel
import androidx.lifecycle.compose.collectAsStateWithLifecycle
import androidx.lifecycle.viewModelScope
import com.example.shelf.R
import com.example.shelf.data.Book
import com.example.shelf.data.BookDao
import com.example.shelf.data.Quote
import dagger.hilt.android.lifecycle.HiltViewModel
import javax.inject.Inject
import kotlinx.coroutines.launch

@HiltViewModel
class BookViewModel @Inject constructor(private val dao: BookDao, state: SavedStateHandle) : ViewModel() {
    private val id: Long = checkNotNull(state["id"])
    val book = dao.byId(id)
    val quotes = dao.quotesOf(id)

    fun readTo(book: Book, page: Int) {
        viewModelScope.launch { dao.update(book.copy(pagesRead = page)) }
    }

    fun addQuote(text: String) {
        viewModelScope.launch { dao.add(Quote(bookId = id, text = text)) }
    }

    fun delete(book: Book, onDeleted: () -> Unit) {
        viewModelScope.launch {
            dao.delete(book)
            onDeleted()
        }
    }
}

@Composable
fun BookScreen(onBack: () -> Unit, onQuotes: (Long) -> Unit, model: BookViewModel = hiltViewModel()) {
    val loaded by model.book.collectAsStateWithLifecycle(null)
    val book = loaded ?: return
    var logging by remember { mutableStateOf(false) }
    var deleting by remember { mutableStateOf(false) }
    Page(book.title, onBack) {
        Text(book.author, style = MaterialTheme.typography.titleMedium)
        LinearProgressIndicator({ book.pagesRead / book.pages.toFloat() }, Modifier.fillMaxWidth())
        Button({ logging = true }) { Text(stringResource(R.string.log_progress)) }
        OutlinedButton({ model.readTo(book, book.pages) }, Modifier.testTag("finish")) {
            Text(stringResource(R.string.mark_finished))
        }
        OutlinedButton({ onQuotes(book.id) }) { Text(stringResource(R.string.quotes)) }
        TextButton({ deleting = true }) { Text("Delete") }
    }
    if (logging) ProgressDialog(book, onDismiss = { logging = false }, onPage = { model.readTo(book, it) })
    if (deleting) {
        AlertDialog(
            onDismissRequest = { deleting = false },
            title = { Text("Delete this book?") },
            confirmButton = { TextButton({ deleting = false; model.delete(book, onBack) }) { Text("Delete") } },
            dismissButton = { TextButton({ deleting = false }) { Text(stringResource(R.string.cancel)) } },
        )
    }
}

@Composable
private fun ProgressDialog(book: Book, onDismiss: () -> Unit, onPage: (Int) -> Unit) {
    var page by remember { mutableStateOf("") }
    AlertDialog(
        onDismissRequest = onDismiss,
        title = { Text("Where are you now?") },
        text = {
            OutlinedTextField(
                page,
                { page = it },
                label = { Text("Page") },
                supportingText = { Text("The book has ${book.pages} pages.") },
                keyboardOptions = KeyboardOptions(keyboardType = KeyboardType.Number),
            )
        },
        confirmButton = {
            TextButton({
                page.toIntOrNull()?.let { onPage(it) }
                onDismiss()
            }) { Text("Update") }
        },
        dismissButton = { TextButton(onDismiss) { Text(stringResource(R.string.cancel)) } },
    )
}

@Composable
fun QuotesScreen(onBack: () -> Unit, model: BookViewModel = hiltViewModel()) {
    val quotes by model.quotes.collectAsStateWithLifecycle(emptyList())
    var text by remember { mutableStateOf("") }
    Page(stringResource(R.string.quotes), onBack) {
        OutlinedTextField(text, { text = it }, label = { Text("A line worth keeping") })
        Button({ model.addQuote(text); text = "" }, enabled = text.isNotBlank()) { Text("Keep") }
        quotes.forEach { Text("“${it.text}”") }
    }
}
