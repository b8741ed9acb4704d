@file:Suppress("unused")

package golden

/* Comments /* nest */ in Kotlin. */
fun operators(a: Int, b: Int, any: Any?): Boolean {
    var sum = -a + b * 2 % 0xFF - 1_000L
    sum *= a shl 2 or b
    val old = sum++
    val text = any as? String
    (any as Rows).cells[a, b] = ++sum
    return a in 1..b && any !is List<*> || text === any && !(old >= 1.5f)
}

fun strings(name: String, size: Int): String {
    val plain = "tab\t" + 'c' + """raw \n"""
    val fields = "$name has ${size + 1} of \$9"
    val dollars = $$"$name costs $$size"
    return """
        $plain and ${fields.map { "<$it>" }}
        $dollars
    """.trimIndent()
}

fun calls(rows: List<Row>, vararg names: String, show: (String) -> Unit = { println(it) }) {
    val (first, _, third) = split(*names, limit = 3)
    val sizes = rows.filterIsInstance<Wide>().map(Row::size).sortedBy(::weight)
    val pairs = mapOf(first to sizes, third to emptyList<Int>())
    pairs.forEach { (key, value) -> show("$key: $value") }
    rows.firstOrNull()?.let { row -> row.cells.any { run { it.isLast } } }
    fun twice(`a name`: String) = `a name`.repeat(2)
    show(twice(Row::class.simpleName!!))
}

fun <T : Comparable<T>> List<T>.depth(level: Int): Int = if (isEmpty()) level else this.depth(level + 1)

context(log: Log)
suspend fun listen(source: Source) {
    var count by remember { mutableStateOf(0) }
    source.add(object : Listener {
        override fun changed(value: Int) {
            count += value
            log.write(count)
        }
    })
}
