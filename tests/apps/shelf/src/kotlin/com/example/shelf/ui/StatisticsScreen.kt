package com.example.shelf.ui

import androidx.compose.foundation.layout.Row
import androidx.compose.material3.Text
import androidx.compose.runtime.Composable
import androidx.compose.runtime.getValue
import androidx.compose.ui.Modifier
import androidx.compose.ui.res.stringResource
import androidx.hilt.navigation.compose.hiltViewModel
import androidx.lifecycle.compose.collectAsStateWithLifecycle
import com.example.shelf.R

@Composable
fun StatisticsScreen(onBack: () -> Unit, model: ShelfViewModel = hiltViewModel()) {
    val books by model.books.collectAsStateWithLifecycle()
    Page(stringResource(R.string.statistics), onBack) {
        Figure("Books", books.size)
        Figure("Finished", books.count { it.isFinished })
        Figure("Pages read", books.sumOf { it.pagesRead })
    }
}

@Composable
private fun Figure(name: String, value: Int) {
    Row {
        Text(name, Modifier.weight(1f))
        Text(value.toString())
    }
}
