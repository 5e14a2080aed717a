#pragma once

#include "engine/core/time.h"

#include <map>
#include <span>
#include <string>
#include <vector>

namespace firnlight {

/// Rows of texts, times and numbers under named columns. Asking for a column that it lacks throws BadInput.
class Table {
public:
    enum class Kind { Text, Time, Day, Month, Decimals, Digits };

    struct Column {
        std::string name;
        Kind kind = Kind::Decimals;
        int precision = 2; ///< how many decimals or significant digits a file keeps
        /// NaN for an empty cell. Times are UnixTime, days and months their first midnight, texts an index of `labels`.
        std::vector<double> values;
        std::vector<std::string> labels;
    };

    struct Cell {
        template <class Number>
        requires std::is_arithmetic_v<Number> Cell(Number value) : number(static_cast<double>(value)) {}
        Cell(std::string_view value) : text(value) {}
        Cell(const std::string& value) : text(value) {}
        Cell(const char* value) : text(value) {}

        double number = 0.0;
        std::string_view text;
    };

    [[nodiscard]] static Column text(std::string name) { return {std::move(name), Kind::Text}; }
    [[nodiscard]] static Column time(std::string name = "time") { return {std::move(name), Kind::Time}; }
    [[nodiscard]] static Column whole(std::string name) { return {std::move(name), Kind::Decimals, 0}; }
    [[nodiscard]] static Column decimals(std::string name, int count)
    {
        return {std::move(name), Kind::Decimals, count};
    }
    [[nodiscard]] static Column digits(std::string name, int count) { return {std::move(name), Kind::Digits, count}; }

    Table() = default;
    /// @param source  the file that it was read from, for messages
    explicit Table(std::vector<Column> columns, std::string source = {});

    /// One cell for each column.
    void add(std::span<const Cell> row);
    void add(std::initializer_list<Cell> row) { add(std::span(row.begin(), row.size())); }
    /// `more` has the same columns.
    void append(const Table& more);

    [[nodiscard]] std::size_t rows() const noexcept { return m_columns.empty() ? 0 : m_columns.front().values.size(); }
    [[nodiscard]] const std::vector<Column>& columns() const noexcept { return m_columns; }
    [[nodiscard]] bool has(std::string_view name) const noexcept;
    [[nodiscard]] const std::vector<double>& numbers(std::string_view name) const;
    /// Of a column of times, days or months.
    [[nodiscard]] const std::vector<UnixTime>& times(std::string_view name = "time") const;
    [[nodiscard]] const std::string& textAt(std::string_view name, std::size_t row) const;
    /// The rows of each text in that column, in order of their first rows.
    [[nodiscard]] std::vector<std::pair<std::string, Table>> groups(std::string_view name) const;

private:
    [[nodiscard]] const Column& column(std::string_view name, std::initializer_list<Kind> kinds,
                                       const char* holds) const;
    void copyRow(const Table& from, std::size_t row);
    void addText(std::size_t column, std::string_view text);

    std::vector<Column> m_columns;
    std::string m_source;
};

} // namespace firnlight
