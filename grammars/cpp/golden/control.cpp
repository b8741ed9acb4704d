// Control flow that C lacks.

int range_loop(const std::map<std::string, int>& sizes) {
    int total = 0;
    for (const auto& [name, size] : sizes) {
        if (name.empty()) continue;
        total += size;
    }
    for (int step = 2; auto row : {1, 2, 3}) total += row * step;
    return total;
}

int initialisers(Store& store, int key) {
    if (auto found = store.find(key); found != store.end()) return found->second;
    if (auto* row = store.row(key)) {
        return row->size;
    } else if constexpr (sizeof(key) > 4) {
        return -1;
    }
    while (Row* next = store.next()) key += next->size;
    switch (int rest = key % 3; rest) {
    case Kind::Small:
        [[fallthrough]];
    case 1:
        return rest;
    default:
        break;
    }
    return 0;
}

bool guards(Queue& queue) {
    prepare();
    {
        std::lock_guard<std::mutex> lock(queue.mutex);
        if (queue.empty()) return false;
        queue.pop();
    }
    if (std::unique_lock lock{other}; ready) notify();
    Activity activity(logger, "popping");
    return finish();
}

int handlers(const char* text) {
    try {
        return parse(text);
    } catch (const std::out_of_range& error) {
        report(error.what());
        throw;
    } catch (Failure) {
        return text ? 0 : throw Failure("no text");
    } catch (...) {
        return -1;
    }
}

Parcel::Parcel(int size, std::string name) try : Base<int>(size, 2), size(size), name{std::move(name)} {
    check();
} catch (const Error& error) {
    log(error);
}

Task<int> coroutine(Socket socket) {
    auto header = co_await socket.read(4);
    co_yield header.size;
    co_return header.kind;
}

void closures(std::vector<Row>& rows, int limit) {
    int seen = 0;
    auto is_large = [&seen, least = limit * 2](const Row& row) mutable -> bool {
        ++seen;
        return row.size > least;
    };
    std::sort(rows.begin(), rows.end(), []<typename T>(const T& a, const T& b) { return a.size < b.size; });
    rows.erase(std::remove_if(rows.begin(), rows.end(), is_large), rows.end());
}
