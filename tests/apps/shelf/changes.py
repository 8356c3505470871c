"""What the update changes."""

from typing import NamedTuple


class Change(NamedTuple):
    name: str
    edits: list[tuple[str, str, str]]
    mark: str
    """A string that only the changed code of the new version holds. It finds that code in any build."""
    is_behind_gui: bool = True


CHANGES = [
    Change(
        "lambda",
        [
            (
                "BookScreen.kt",
                "{ model.readTo(book, book.pages) }",
                '{ model.readTo(book, book.pages); model.addQuote("The end") }',
            )
        ],
        "The end",
    ),
    Change(
        "destination",
        [
            (
                "StatisticsScreen.kt",
                '        Figure("Pages read"',
                '        Figure("Longest book", books.maxOfOrNull { it.pages } ?: 0)\n'
                '        Figure("Pages read"',
            )
        ],
        "Longest book",
    ),
    Change(
        "new destination",
        [
            (
                "Navigation.kt",
                '        composable("about")',
                '        composable("loans") { LoansScreen(back) }\n        composable("about")',
            ),
            (
                "SettingsScreen.kt",
                "        ListItem({ Text(stringResource(R.string.about)) }",
                '        ListItem({ Text("Lent books") }, Modifier.clickable { onOpen("loans") })\n'
                "        ListItem({ Text(stringResource(R.string.about)) }",
            ),
        ],
        "Name of the borrower",
    ),
    Change(
        "dialog",
        [
            (
                "BookScreen.kt",
                "page.toIntOrNull()?.let { onPage(it) }",
                'page.removePrefix("p. ").toIntOrNull()?.let { onPage(it.coerceIn(0, book.pages)) }',
            )
        ],
        "p. ",
    ),
    Change(
        "coroutine",
        [
            (
                "AddBookScreen.kt",
                "author = author, pages = count",
                'author = author.ifBlank { "Unknown author" }, pages = count',
            )
        ],
        "Unknown author",
    ),
    Change(
        "migration",
        [
            ("ShelfDatabase.kt", "Quote::class], version = 1", "Quote::class, Loan::class], version = 2"),
            (
                "ShelfDatabase.kt",
                "    abstract fun books(): BookDao\n",
                "    abstract fun books(): BookDao\n\n    abstract fun loans(): LoanDao\n",
            ),
            ("ShelfDatabase.kt", '"shelf.db").build()', '"shelf.db").addMigrations(AddLoans).build()'),
        ],
        "CREATE TABLE loans (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, borrower TEXT NOT NULL)",
        is_behind_gui=False,
    ),
    Change(
        "worker",
        [
            (
                "BackupWorker.kt",
                'lines.joinToString("\\n")',
                'lines.joinToString("\\n", prefix = "title;author;page\\n")',
            )
        ],
        "title;author;page\n",
    ),
]
