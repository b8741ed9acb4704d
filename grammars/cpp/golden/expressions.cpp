// Declarations, names and literals.

void objects(int width) {
    Size first(width, 2), second{3, 4};
    Size third = {width, 2};
    auto fourth = Size{width, 2};
    std::vector<std::pair<int, Size>> sizes;
    unsigned long count{0}, *last = nullptr;
    static const char* names[] = {"a", "b"};
    void (*callback)(int) = on_size;
    auto [low, high] = bounds(first, second, third, fourth);
    int& alias = width;
    alias = low * high;
    using Rows = std::vector<Row>;
    auto* row = new Row(sizes, count, last, names, callback);
    auto* cells = new Cell*[width];
    delete row;
    delete[] cells;
}

template <typename T, typename... Rest>
    requires std::integral<T>
auto templates(T first, Rest&&... rest) -> std::common_type_t<T, Rest...> {
    auto largest = std::numeric_limits<T>::max();
    bool is_between = first < largest && largest > std::get<0>(limits);
    use(static_cast<double>(first), size_t(first), (uint8_t)*data, std::is_same_v<T, int>, is_between);
    forward(std::forward<Rest>(rest)..., sizeof...(rest), holder.template get<T>());
    return (first + ... + rest);
}

bool operators(Shape* shape, int Shape::*member) {
    this->count = shape->*member;
    shape->~Shape();
    return not (shape->size <=> count) and Base::operator==(*shape);
}

void literals() {
    show(R"sql(select ")" from rows)sql", "a" "b", u8"c"sv, 1'000, 10ms, 0x1F, 'x', Point{.x = 1, .y = 2});
}
