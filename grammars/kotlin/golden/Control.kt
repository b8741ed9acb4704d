package golden

import java.io.IOException

fun branches(size: Int, names: List<String>?): String {
    val kind = if (size < 0) "negative" else if (size == 0) "none" else "some"
    if (size > 9 && names != null) {
        report(kind)
    } else report("few")
    val first = names?.firstOrNull() ?: return kind
    return first
}

fun loops(rows: List<Row>, limit: Int): Int {
    var total = 0
    outer@ for ((index, row) in rows.withIndex()) {
        for (cell in row.cells) {
            when {
                cell.isEmpty -> continue
                cell.isLast, index > limit -> break@outer
            }
            total += cell.size
        }
    }
    while (total > limit) total--
    do {
        val next = step(total)
        total = next
    } while (next < limit)
    return total
}

fun arms(shape: Shape, level: Int) = when (val size = shape.size()) {
    0, 1 -> "small"
    in 2..9 -> "medium"
    !in 0..<100 -> error("too large")
    is Long if level > 0 -> "long"
    Limits.MOST -> {
        report(size)
        "most"
    }
    else if level < 0 -> "low"
    else -> "other"
}

fun handlers(path: String): Int {
    val size = try {
        read(path)!!.size
    } catch (failure: IOException) {
        report(failure)
        0
    } finally {
        close(path)
    }
    if (size < 0) throw IllegalStateException(path)
    return size
}

fun returns(rows: List<Row>): Row? {
    rows.forEach {
        if (it.isEmpty) return@forEach
        if (it.isOpen) return it
    }
    rows.onEach row@{ row ->
        row.cells.forEach { if (it.isLast) return@row }
    }
    return rows.firstOrNull(fun(row): Boolean { return row.isLast })
}

class Account(private val owner: String, limit: Int = 0) : Base(owner), Named by names(owner) {
    var balance: Int = 0
        get() = field + bonus
        private set(value) {
            require(value >= 0) { "$owner cannot have $value" }
            field = value
        }

    val isEmpty get() = balance == 0

    private val history by lazy { load(owner) }

    init {
        if (limit > 0) this.balance = limit
    }

    constructor(other: Account) : this(other.owner) {
        balance = other.balance
    }

    companion object {
        @JvmStatic
        fun empty() = Account("")
    }
}

enum class Sign(val factor: Int) {
    PLUS(1),
    MINUS(-1) {
        override fun apply(value: Int) = -value
    };

    open fun apply(value: Int) = value * factor
}
