package com.example.shelf.ui

import androidx.compose.runtime.Composable
import androidx.navigation.NavType
import androidx.navigation.compose.NavHost
import androidx.navigation.compose.composable
import androidx.navigation.compose.rememberNavController
import androidx.navigation.navArgument

@Composable
fun ShelfNavigation() {
    val nav = rememberNavController()
    val back: () -> Unit = { nav.navigateUp() }
    val bookId = listOf(navArgument("id") { type = NavType.LongType })
    NavHost(nav, startDestination = "shelf") {
        composable("shelf") {
            ShelfScreen(
                onAdd = { nav.navigate("add") },
                onOpen = { nav.navigate("book/$it") },
                onSearch = { nav.navigate("search") },
                onStatistics = { nav.navigate("statistics") },
                onSettings = { nav.navigate("settings") },
            )
        }
        composable("add") { AddBookScreen(back) }
        composable("book/{id}", bookId) { BookScreen(back, onQuotes = { nav.navigate("quotes/$it") }) }
        composable("quotes/{id}", bookId) { QuotesScreen(back) }
        composable("search") { SearchScreen(back) }
        composable("statistics") { StatisticsScreen(back) }
        composable("settings") { SettingsScreen(back, onOpen = { nav.navigate(it) }) }
        composable("about") { AboutScreen(back) }
    }
}
