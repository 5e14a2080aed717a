#include "engine/core/table.h"

#include "engine/core/error.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace firnlight {

Table::Table(std::vector<Column> columns, std::string source)
    : m_columns(std::move(columns)), m_source(std::move(source))
{
}

void Table::addText(std::size_t column, std::string_view text)
{
    std::vector<std::string>& labels = m_columns[column].labels;
    if (labels.empty() || labels.back() != text)
        labels.emplace_back(text);
    m_columns[column].values.push_back(static_cast<double>(labels.size() - 1));
}

void Table::add(std::span<const Cell> row)
{
    if (row.size() != m_columns.size())
        throw std::logic_error("A row must have one cell for each column.");
    for (std::size_t i = 0; i < row.size(); ++i)
        if (m_columns[i].kind == Kind::Text)
            addText(i, row[i].text);
        else
            m_columns[i].values.push_back(row[i].number);
}

void Table::copyRow(const Table& from, std::size_t row)
{
    for (std::size_t i = 0; i < m_columns.size(); ++i)
        if (const Column& theirs = from.m_columns.at(i); theirs.kind == Kind::Text)
            addText(i, theirs.labels[static_cast<std::size_t>(theirs.values[row])]);
        else
            m_columns[i].values.push_back(theirs.values[row]);
}

void Table::append(const Table& more)
{
    for (std::size_t row = 0; row < more.rows(); ++row)
        copyRow(more, row);
}

bool Table::has(std::string_view name) const noexcept
{
    return std::ranges::find(m_columns, name, &Column::name) != m_columns.end();
}

const Table::Column& Table::column(std::string_view name, std::initializer_list<Kind> kinds, const char* holds) const
{
    const auto found = std::ranges::find(m_columns, name, &Column::name);
    const auto isEmpty = [](double value) { return std::isnan(value); };
    if (found != m_columns.end() &&
        (std::ranges::count(kinds, found->kind) > 0 || std::ranges::all_of(found->values, isEmpty)))
        return *found;
    const std::string fault = found == m_columns.end()
                                  ? fmt::format("has no column \"{}\"", name)
                                  : fmt::format("holds more than {} in the column \"{}\"", holds, name);
    throw BadInput("damaged-file", fmt::format("{} {}. Undo the change to it, or run its tool again.",
                                               m_source.empty() ? "The table" : m_source, fault))
        .in(m_source);
}

const std::vector<double>& Table::numbers(std::string_view name) const
{
    return column(name, {Kind::Decimals, Kind::Digits}, "numbers").values;
}

const std::vector<UnixTime>& Table::times(std::string_view name) const
{
    return column(name, {Kind::Time, Kind::Day, Kind::Month}, "ISO 8601 times").values;
}

const std::string& Table::textAt(std::string_view name, std::size_t row) const
{
    static const std::string none;
    const Column& texts = column(name, {Kind::Text}, "names");
    return texts.kind == Kind::Text ? texts.labels[static_cast<std::size_t>(texts.values.at(row))] : none;
}

std::vector<std::pair<std::string, Table>> Table::groups(std::string_view name) const
{
    static_cast<void>(column(name, {Kind::Text}, "names"));
    std::vector<Column> heads;
    for (const Column& each : m_columns)
        heads.push_back({each.name, each.kind, each.precision});
    std::vector<std::pair<std::string, Table>> found;
    std::map<std::string, std::size_t> places;
    for (std::size_t row = 0; row < rows(); ++row) {
        const auto [place, isNew] = places.try_emplace(textAt(name, row), found.size());
        if (isNew)
            found.emplace_back(place->first, Table(heads, m_source));
        found[place->second].second.copyRow(*this, row);
    }
    return found;
}

} // namespace firnlight
