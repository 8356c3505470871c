package com.example.shelf.ui

import androidx.compose.foundation.clickable
import androidx.compose.foundation.selection.toggleable
import androidx.compose.material3.*
import androidx.compose.runtime.*
import androidx.compose.ui.Modifier
import androidx.compose.ui.platform.LocalContext
import androidx.compose.ui.res.stringResource
import androidx.hilt.navigation.compose.hiltViewModel
import androidx.lifecycle.ViewModel
import androidx.lifecycle.compose.collectAsStateWithLifecycle
import androidx.lifecycle.viewModelScope
import androidx.work.OneTimeWorkRequestBuilder
import androidx.work.WorkManager
import com.example.shelf.R
import com.example.shelf.data.Settings
import com.example.shelf.work.BackupWorker
import dagger.hilt.android.lifecycle.HiltViewModel
import javax.inject.Inject
import kotlinx.coroutines.launch

@HiltViewModel
class SettingsViewModel @Inject constructor(private val settings: Settings) : ViewModel() {
    val darkTheme = settings.darkTheme
    val lastBackup = settings.lastBackup

    fun setDarkTheme(on: Boolean) {
        viewModelScope.launch { settings.setDarkTheme(on) }
    }
}

@Composable
fun SettingsScreen(onBack: () -> Unit, onOpen: (String) -> Unit, model: SettingsViewModel = hiltViewModel()) {
    val dark by model.darkTheme.collectAsStateWithLifecycle(false)
    val lastBackup by model.lastBackup.collectAsStateWithLifecycle(null)
    val context = LocalContext.current
    Page(stringResource(R.string.settings), onBack) {
        ListItem(
            { Text("Dark theme") },
            Modifier.toggleable(dark, onValueChange = model::setDarkTheme),
            trailingContent = { Switch(dark, onCheckedChange = null) },
        )
        ListItem(
            { Text(stringResource(R.string.back_up_now)) },
            Modifier.clickable { WorkManager.getInstance(context).enqueue(OneTimeWorkRequestBuilder<BackupWorker>().build()) },
            supportingContent = { Text(lastBackup ?: "Never backed up") },
        )
        ListItem({ Text(stringResource(R.string.about)) }, Modifier.clickable { onOpen("about") })
    }
}

@Composable
fun AboutScreen(onBack: () -> Unit) {
    var licences by remember { mutableStateOf(false) }
    Page(stringResource(R.string.about), onBack) {
        Text("Shelf keeps track of what you read.")
        TextButton({ licences = !licences }) { Text("Licences") }
        if (licences) Text("Shelf uses AndroidX, Dagger, Kotlin and OkHttp, under the Apache License 2.0.")
    }
}
