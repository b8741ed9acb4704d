// Where functions stand, and the macros around them.

namespace shop::detail {

class SHOP_API Basket final : public QObject, private Counted<Basket> {
    Q_OBJECT
    Q_PROPERTY(int size READ size NOTIFY changed)

public:
    explicit Basket(QObject* parent = nullptr) : QObject(parent) {}
    Basket(const Basket&) = delete;
    ~Basket() override { clear(); }
    explicit operator bool() const noexcept { return size() > 0; }
    friend bool operator<(const Basket& a, const Basket& b) { return a.size() < b.size(); }

    struct Line {
        int price() const LOCKS_EXCLUDED(mutex) { return count * unit; }
        int count{1};
    };

signals:
    void changed(int size);

public slots:
    void refresh() {
        foreach (const Line& line, lines) emit changed(line.price());
        connect(this, SIGNAL(changed(int)), view, SLOT(update()));
        forever {
            if (done()) break;
        }
    }

private:
    std::function<void()> on_close = [this] { refresh(); };
};

template <typename T>
T& Shelf<T>::operator[](size_t index) {
#ifdef CHECKED
    check(index);
#else
    touch(index);
#endif
    return items[index];
}

}  // namespace shop::detail

#ifdef __cplusplus
extern "C" {
int count_rows(Table* table) {
    struct Counter : Visitor {
        int rows = 0;
        void visit(Row&) override { rows++; }
    } counter;
    table->accept(counter);
    return counter.rows;
}
}
#else
int only_in_c(void) { return 0; }
#endif

TEST(Basket, StartsEmpty) {
    Basket basket;
    EXPECT_EQ(basket.size(), 0) << "a new one";
}
