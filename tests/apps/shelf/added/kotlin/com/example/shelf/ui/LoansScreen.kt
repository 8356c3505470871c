package com.example.shelf.ui

import androidx.compose.material3.*
import androidx.compose.runtime.*
import androidx.hilt.navigation.compose.hiltViewModel
import androidx.lifecycle.ViewModel
import androidx.lifecycle.compose.collectAsStateWithLifecycle
import androidx.lifecycle.viewModelScope
import com.example.shelf.data.Loan
import com.example.shelf.data.ShelfDatabase
import dagger.hilt.android.lifecycle.HiltViewModel
import javax.inject.Inject
import kotlinx.coroutines.launch

@HiltViewModel
class LoansViewModel @Inject constructor(database: ShelfDatabase) : ViewModel() {
    private val dao = database.loans()
    val loans = dao.all()

    fun lend(borrower: String) {
        viewModelScope.launch { dao.add(Loan(0, borrower)) }
    }
}

@Composable
fun LoansScreen(onBack: () -> Unit, model: LoansViewModel = hiltViewModel()) {
    val loans by model.loans.collectAsStateWithLifecycle(emptyList())
    var borrower by remember { mutableStateOf("") }
    Page("Loans", onBack) {
        OutlinedTextField(borrower, { borrower = it }, label = { Text("Name of the borrower") }, singleLine = true)
        Button({ model.lend(borrower); borrower = "" }) { Text("Lend") }
        loans.forEach { Text("Lent to ${it.borrower}") }
    }
}
