"""Sources of the frozen format 4 baseline. They are data: do not edit them."""


def open_ledger(books, year):
    ledger = books.find(year)
    if ledger is None:
        ledger = books.create(year)
    ledger.lock()
    return ledger


def open_journal(books, year):
    journal = books.find(year)
    if journal is None:
        journal = books.create(year)
    books.notify_auditors(journal.entries, urgent=True)
    return journal.pages


# clonecfg: ignore a sample of a suppression
def close_ledger(books, year):
    books.find(year).unlock()
