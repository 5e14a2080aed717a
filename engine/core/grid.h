#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

namespace firnlight {

/// Marks a void or a missing value everywhere in the engine; test with std::isnan.
inline constexpr float noData = std::numeric_limits<float>::quiet_NaN();

/// Integer division that rounds towards minus infinity; `divisor` is positive.
[[nodiscard]] constexpr int floorDiv(int value, int divisor) noexcept
{
    return value / divisor - (value % divisor < 0 ? 1 : 0);
}

[[nodiscard]] constexpr int ceilDiv(int value, int divisor) noexcept
{
    return -floorDiv(-value, divisor);
}

/// A rectangle of cells.
struct Window {
    int col = 0;
    int row = 0;
    int width = 0;
    int height = 0;

    bool operator==(const Window&) const = default;
    [[nodiscard]] constexpr int endCol() const noexcept { return col + width; }
    [[nodiscard]] constexpr int endRow() const noexcept { return row + height; }
    [[nodiscard]] constexpr bool empty() const noexcept { return width <= 0 || height <= 0; }
    [[nodiscard]] constexpr std::size_t cells() const noexcept
    {
        return empty() ? 0 : static_cast<std::size_t>(width) * static_cast<std::size_t>(height);
    }
    [[nodiscard]] constexpr bool contains(int c, int r) const noexcept
    {
        return c >= col && c < endCol() && r >= row && r < endRow();
    }
    [[nodiscard]] constexpr Window grown(int margin) const noexcept
    {
        return {col - margin, row - margin, width + 2 * margin, height + 2 * margin};
    }
    [[nodiscard]] constexpr Window within(const Window& b) const noexcept
    {
        const int c = std::max(col, b.col), r = std::max(row, b.row);
        return {c, r, std::max(0, std::min(endCol(), b.endCol()) - c), std::max(0, std::min(endRow(), b.endRow()) - r)};
    }
    /// The same cells, counted from the corner of `origin`.
    [[nodiscard]] constexpr Window relativeTo(const Window& origin) const noexcept
    {
        return {col - origin.col, row - origin.row, width, height};
    }
    /// The cells that cover this window on a grid `factor` times coarser.
    [[nodiscard]] constexpr Window coarsened(int factor) const noexcept
    {
        const int c = floorDiv(col, factor), r = floorDiv(row, factor);
        return {c, r, ceilDiv(endCol(), factor) - c, ceilDiv(endRow(), factor) - r};
    }
    /// Cuts the window, row by row, along the multiples of the two sizes.
    [[nodiscard]] std::vector<Window> cut(int pieceWidth, int pieceHeight) const
    {
        std::vector<Window> pieces;
        for (int r = floorDiv(row, pieceHeight) * pieceHeight; !empty() && r < endRow(); r += pieceHeight)
            for (int c = floorDiv(col, pieceWidth) * pieceWidth; c < endCol(); c += pieceWidth)
                pieces.push_back(within({c, r, pieceWidth, pieceHeight}));
        return pieces;
    }
};

/// Values in rows; row 0 is the top of the map.
template <class T>
class Array2D {
public:
    Array2D() = default;
    Array2D(int width, int height, T value = T{})
        : m_width(width), m_height(height), m_values(Window{0, 0, width, height}.cells(), value)
    {
    }

    [[nodiscard]] int width() const noexcept { return m_width; }
    [[nodiscard]] int height() const noexcept { return m_height; }
    [[nodiscard]] Window bounds() const noexcept { return {0, 0, m_width, m_height}; }
    [[nodiscard]] std::size_t size() const noexcept { return m_values.size(); }
    [[nodiscard]] bool empty() const noexcept { return m_values.empty(); }

    [[nodiscard]] T* row(int r) noexcept { return m_values.data() + static_cast<std::ptrdiff_t>(r) * m_width; }
    [[nodiscard]] const T* row(int r) const noexcept
    {
        return m_values.data() + static_cast<std::ptrdiff_t>(r) * m_width;
    }
    T& operator()(int c, int r) noexcept { return row(r)[c]; }
    const T& operator()(int c, int r) const noexcept { return row(r)[c]; }
    T& operator[](std::size_t index) noexcept { return m_values[index]; }
    const T& operator[](std::size_t index) const noexcept { return m_values[index]; }
    [[nodiscard]] std::span<T> values() noexcept { return m_values; }
    [[nodiscard]] std::span<const T> values() const noexcept { return m_values; }

    /// Copies `piece` in with its corner at (c, r); what falls outside is dropped.
    void paste(const Array2D& piece, int c, int r)
    {
        const Window shared = Window{c, r, piece.width(), piece.height()}.within(bounds());
        for (int y = shared.row; !shared.empty() && y < shared.endRow(); ++y)
            std::copy_n(piece.row(y - r) + (shared.col - c), shared.width, row(y) + shared.col);
    }
    [[nodiscard]] Array2D crop(const Window& window, T outside = T{}) const
    {
        Array2D piece(window.width, window.height, outside);
        piece.paste(*this, -window.col, -window.row);
        return piece;
    }

private:
    int m_width = 0;
    int m_height = 0;
    std::vector<T> m_values;
};

using Grid = Array2D<float>;

} // namespace firnlight
