#include "engine/io/rasters/text_grids.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/text/cells.h"

#include <cpl_vsi.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace firnlight {
namespace {

/// Calls `take` with the file's text in pieces of whole lines, until it returns false.
void forEachPiece(const std::string& gdalName, const std::function<bool(std::string_view)>& take)
{
    constexpr std::size_t pieceBytes = 1U << 20U;
    const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(VSIFOpenL(gdalName.c_str(), "rb"), VSIFCloseL);
    std::string text;
    for (bool isLast = !file; !isLast;) {
        const std::size_t kept = text.size();
        text.resize(kept + pieceBytes);
        text.resize(kept + VSIFReadL(&text[kept], 1, pieceBytes, file.get()));
        isLast = text.size() < kept + pieceBytes;
        const std::size_t end = isLast ? text.size() : text.find_last_of("\r\n") + 1;
        if (!take(std::string_view(text).substr(0, end)))
            return;
        text.erase(0, end);
    }
}

template <class Take>
void forEachPart(std::string_view text, std::string_view separators, Take take)
{
    for (std::size_t start = text.find_first_not_of(separators); start != text.npos;) {
        const std::size_t end = text.find_first_of(separators, start);
        take(text.substr(start, end - start));
        start = text.find_first_not_of(separators, end);
    }
}

/// The spacing of values that lie on a lattice, a few of whose nodes may be empty.
double spacingOf(std::vector<double> values)
{
    std::ranges::sort(values);
    const double span = values.back() - values.front();
    double least = span;
    for (std::size_t i = 1; i < values.size(); ++i)
        if (const double gap = values[i] - values[i - 1]; gap > 1e-7 * span)
            least = std::min(least, gap);
    double steps = 0.0;
    for (std::size_t i = 1; i < values.size() && span > 0.0; ++i)
        steps += std::round((values[i] - values[i - 1]) / least);
    return span / steps;
}

bool isHeaderLine(std::string_view line)
{
    return tables::isOneOf(lowerCase(trimmed(line).substr(0, 8)), "ncols* nrows* xll* yll* cellsize* dx* dy* nodata*");
}

} // namespace

RasterPtr readXyzGrid(const std::string& gdalName, const Crs& crs)
{
    std::vector<double> xs, ys;
    std::vector<float> values;
    bool isInOrder = true;
    const auto addLine = [&](std::string_view line) {
        // Commas part the columns only where nothing else does.
        const bool hasBlanks = trimmed(line).find_first_of(" \t;") != line.npos && line.find(", ") == line.npos;
        std::vector<std::optional<double>> numbers;
        forEachPart(line, hasBlanks ? " \t;\xEF\xBB\xBF" : " ,\xEF\xBB\xBF", [&](std::string_view word) {
            numbers.push_back(
                tables::parseCellNumber(word, word.find(',') == word.npos ? DecimalMark::Point : DecimalMark::Comma));
            if (xs.empty() && numbers.size() == 1 && tables::isOneOf(lowerCase(word), "y lat* north* z"))
                isInOrder = false;
        });
        if (numbers.size() >= 3 && numbers[0] && numbers[1]) {
            xs.push_back(*numbers[0]);
            ys.push_back(*numbers[1]);
            values.push_back(float(numbers[2].value_or(NAN)));
        }
    };
    forEachPiece(gdalName, [&](std::string_view text) {
        forEachPart(text, "\r\n", addLine);
        return isInOrder;
    });
    if (!isInOrder)
        return nullptr;
    const char* notGridded = "its points do not lie on a regular grid; make one from them first, as with gdal_grid";
    if (xs.size() < 4)
        throw BadInput("unknown-layout", "it has no lines of x, y and a height");
    const double dx = spacingOf(xs), dy = spacingOf(ys);
    const auto [west, east] = std::ranges::minmax(xs);
    const auto [south, north] = std::ranges::minmax(ys);
    const double cols = std::round((east - west) / dx) + 1.0, rows = std::round((north - south) / dy) + 1.0;
    if (!(cols * rows < 50.0 * double(xs.size())))
        throw BadInput("unknown-layout", notGridded);
    Grid cells(int(cols), int(rows), noData);
    for (std::size_t i = 0; i < xs.size(); ++i) {
        const double col = (xs[i] - west) / dx, row = (north - ys[i]) / dy;
        if (std::abs(std::remainder(col, 1.0)) + std::abs(std::remainder(row, 1.0)) > 0.2)
            throw BadInput("unknown-layout", notGridded);
        cells(int(std::lround(col)), int(std::lround(row))) = values[i];
    }
    return rasterInMemory(std::move(cells), {int(cols), int(rows), west - 0.5 * dx, north + 0.5 * dy, dx, dy, crs});
}

std::optional<Grid> readMarkedAsciiGrid(const std::string& gdalName, int width, int height)
{
    const auto forEachRow = [&](const std::function<bool(std::string_view)>& take) {
        bool goesOn = true, isInHeader = true;
        forEachPiece(gdalName, [&](std::string_view text) {
            for (const std::string_view line : split(text, '\n'))
                if (!(isInHeader = isInHeader && (isHeaderLine(line) || trimmed(line).empty())))
                    goesOn = goesOn && take(line);
            return goesOn;
        });
        return goesOn;
    };
    const auto isMark = [](char c) { return c == '*' || (c > '9' && c != 'e' && c != 'E'); };
    if (forEachRow([&](std::string_view line) { return std::ranges::count_if(line, isMark) == 0; }))
        return std::nullopt;
    Grid cells(width, height);
    std::size_t count = 0;
    forEachRow([&](std::string_view line) {
        forEachPart(line, " \t\r", [&](std::string_view word) {
            if (count++ < cells.size())
                cells[count - 1] = float(
                    tables::parseCellNumber(word, word.find(',') == word.npos ? DecimalMark::Point : DecimalMark::Comma)
                        .value_or(NAN));
        });
        return true;
    });
    if (count != cells.size())
        throw BadInput("damaged-file",
                       fmt::format("it has {} values, and its header promises {}", count, cells.size()));
    return cells;
}

} // namespace firnlight
