"""Mail to customers who are late."""


def send_reminders(accounts, mailer, today):
    sent = []
    for account in accounts:
        days = (today - account.due_date).days
        if days < 14 or account.opted_out:
            continue
        body = mailer.render("reminder.txt", name=account.name, days=days)
        try:
            mailer.send(account.email, body)
        except ConnectionError as error:
            account.notes.append(f"not reached: {error}")
        else:
            sent.append(account.id)
    return sorted(sent)
