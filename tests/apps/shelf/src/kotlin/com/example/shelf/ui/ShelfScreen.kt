package com.example.shelf.ui

import androidx.compose.foundation.clickable
import androidx.compose.foundation.layout.padding
import androidx.compose.foundation.lazy.LazyColumn
import androidx.compose.foundation.lazy.items
import androidx.compose.material.icons.Icons
import androidx.compose.material.icons.automirrored.filled.List
import androidx.compose.material.icons.filled.Add
import androidx.compose.material.icons.filled.MoreVert
import androidx.compose.material.icons.filled.Search
import androidx.compose.material3.*
import androidx.compose.runtime.*
import androidx.compose.ui.Modifier
import androidx.compose.ui.platform.testTag
import androidx.compose.ui.res.stringResource
import androidx.compose.ui.unit.dp
import androidx.hilt.navigation.compose.hiltViewModel
import androidx.lifecycle.ViewModel
import androidx.lifecycle.compose.collectAsStateWithLifecycle
import androidx.lifecycle.viewModelScope
import com.example.shelf.R
import com.example.shelf.data.Book
import com.example.shelf.data.BookDao
import com.example.shelf.data.Order
import com.example.shelf.data.Settings
import dagger.hilt.android.lifecycle.HiltViewModel
import javax.inject.Inject
import kotlinx.coroutines.flow.SharingStarted
import kotlinx.coroutines.flow.combine
import kotlinx.coroutines.flow.stateIn
import kotlinx.coroutines.launch

@HiltViewModel
class ShelfViewModel @Inject constructor(dao: BookDao, private val settings: Settings) : ViewModel() {
    val books = combine(dao.all(), settings.order) { books, order ->
        when (order) {
            Order.NEWEST -> books
            Order.TITLE -> books.sortedBy { it.title }
            Order.AUTHOR -> books.sortedBy { it.author }
        }
    }.stateIn(viewModelScope, SharingStarted.WhileSubscribed(5_000), emptyList())

    fun sortBy(order: Order) {
        viewModelScope.launch { settings.setOrder(order) }
    }
}

@Composable
fun ShelfScreen(
    onAdd: () -> Unit,
    onOpen: (Long) -> Unit,
    onSearch: () -> Unit,
    onStatistics: () -> Unit,
    onSettings: () -> Unit,
    model: ShelfViewModel = hiltViewModel(),
) {
    val books by model.books.collectAsStateWithLifecycle()
    var sorting by remember { mutableStateOf(false) }
    var menu by remember { mutableStateOf(false) }
    Scaffold(
        topBar = {
            TopAppBar(
                title = { Text(stringResource(R.string.app_name)) },
                actions = {
                    IconButton(onSearch) { Icon(Icons.Default.Search, stringResource(R.string.search)) }
                    IconButton({ sorting = true }) { Icon(Icons.AutoMirrored.Filled.List, stringResource(R.string.sort)) }
                    IconButton({ menu = true }) { Icon(Icons.Default.MoreVert, "More options") }
                    DropdownMenu(menu, onDismissRequest = { menu = false }) {
                        DropdownMenuItem({ Text(stringResource(R.string.statistics)) }, { menu = false; onStatistics() })
                        DropdownMenuItem({ Text(stringResource(R.string.settings)) }, { menu = false; onSettings() })
                    }
                },
            )
        },
        floatingActionButton = {
            FloatingActionButton(onAdd, Modifier.testTag("add_book")) {
                Icon(Icons.Default.Add, stringResource(R.string.add_book))
            }
        },
    ) { insets ->
        if (books.isEmpty()) Text(stringResource(R.string.empty_shelf), Modifier.padding(insets).padding(16.dp))
        LazyColumn(Modifier.padding(insets)) {
            items(books, key = { it.id }) { book -> BookRow(book) { onOpen(book.id) } }
        }
    }
    if (sorting) SortSheet(onDismiss = { sorting = false }, onChoose = { model.sortBy(it); sorting = false })
}

@Composable
private fun BookRow(book: Book, onClick: () -> Unit) {
    ListItem(
        headlineContent = { Text(book.title) },
        modifier = Modifier.clickable(onClick = onClick),
        supportingContent = { Text(book.author) },
        trailingContent = { Text(if (book.isFinished) "Finished" else "${book.pagesRead} of ${book.pages}") },
    )
}

@Composable
private fun SortSheet(onDismiss: () -> Unit, onChoose: (Order) -> Unit) {
    ModalBottomSheet(onDismiss) {
        Text("Sort the shelf", Modifier.padding(16.dp), style = MaterialTheme.typography.titleMedium)
        for (order in Order.entries) {
            ListItem({ Text(order.label) }, Modifier.clickable { onChoose(order) })
        }
    }
}
