#include "engine/io/text/text_decoding.h"

#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <optional>

namespace firnlight::tables {
namespace {

constexpr const char* westernCodePage = "WINDOWS-1252";

bool isAscii(char c)
{
    return static_cast<unsigned char>(c) < 0x80;
}

/// Bytes that `encoding` does not have become question marks.
std::optional<std::string> converted(std::string_view bytes, const std::string& encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) == -1)
        return std::nullopt;
    const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
    std::string text;
    std::array<char, 4096> buffer;
    char* in = const_cast<char*>(bytes.data());
    for (std::size_t left = bytes.size(); left > 0;) {
        char* out = buffer.data();
        std::size_t room = buffer.size();
        const bool failed = iconv(converter, &in, &left, &out, &room) == static_cast<std::size_t>(-1) && errno != E2BIG;
        text.append(buffer.data(), out);
        if (failed && left > 0) {
            const std::size_t unit = std::min<std::size_t>(left, encoding.starts_with("UTF-16") ? 2 : 1);
            text += '?';
            in += unit;
            left -= unit;
        }
    }
    return text;
}

/// By its mark, or by the zero in every other byte.
const char* utf16Encoding(std::string_view bytes)
{
    if (bytes.starts_with("\xFF\xFE"))
        return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF"))
        return "UTF-16BE";
    const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 200);
    std::size_t little = 0, big = 0;
    for (std::size_t i = 0; i < pairs; ++i) {
        little += bytes[2 * i] >= '\t' && bytes[2 * i + 1] == 0;
        big += bytes[2 * i] == 0 && bytes[2 * i + 1] >= '\t';
    }
    return 4 * little > 3 * pairs ? "UTF-16LE" : 4 * big > 3 * pairs ? "UTF-16BE" : nullptr;
}

/// The length of the UTF-8 sequence of two or more bytes that starts `text`, or 0.
std::size_t sequenceLength(std::string_view text)
{
    const auto lead = static_cast<unsigned char>(text.front());
    const std::size_t length = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 0;
    const auto continues = [](char c) { return (c & 0xC0) == 0x80; };
    return length > 0 && length <= text.size() && std::ranges::all_of(text.substr(1, length - 1), continues) ? length
                                                                                                             : 0;
}

struct Census {
    std::size_t sequences = 0, strays = 0;
    std::size_t adjacent = 0; ///< strays next to another byte above ASCII
    std::string words;        ///< those with strays; numbers would only dilute the evidence for a code page
};

Census takeCensus(std::string_view text)
{
    Census census;
    std::size_t sampledTo = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (isAscii(text[i]))
            continue;
        if (const std::size_t length = sequenceLength(text.substr(i))) {
            ++census.sequences;
            i += length - 1;
            continue;
        }
        ++census.strays;
        census.adjacent += (i > 0 && !isAscii(text[i - 1])) || (i + 1 < text.size() && !isAscii(text[i + 1]));
        if (i >= sampledTo && census.words.size() < 8192) {
            const std::size_t start = std::max(sampledTo, text.find_last_of(",;\t\n\"", i) + 1);
            sampledTo = std::min({text.find_first_of(",;\t\n\"", i), text.size(), i + 1024});
            census.words.append(text.substr(start, sampledTo - start)) += ' ';
        }
    }
    return census;
}

std::string likelyCodePage(const Census& census)
{
    // Lone accents and signs such as ° and ² are too little for statistics, and are nearly always Western.
    if (2 * census.adjacent < census.strays)
        return westernCodePage;
    const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
    uchardet_handle_data(detector.get(), census.words.data(), census.words.size());
    uchardet_data_end(detector.get());
    const std::string name = uchardet_get_charset(detector.get());
    if (name.empty() || name == "ASCII" || name == westernCodePage || name.starts_with("UTF") ||
        name.starts_with("ISO-8859") || name == "TIS-620") {
        // No Western word is made of such bytes alone, and a few Chinese names are too little for the detector.
        const bool inPairs = census.adjacent == census.strays &&
                             converted(census.words, "GB2312").value_or("?").find('?') == std::string::npos;
        const auto high =
            static_cast<std::size_t>(std::ranges::count_if(census.words, [](char c) { return !isAscii(c); }));
        return inPairs && 2 * high > census.words.size()         ? "GB18030"
               : name.starts_with("ISO") && name != "ISO-8859-1" ? name
                                                                 : westernCodePage;
    }
    return name == "SHIFT_JIS"      ? "CP932"
           : name == "MAC-CYRILLIC" ? "WINDOWS-1251"
                                    : name; // Windows is the likelier twin
}

/// UTF-8 into which a few Western bytes have strayed.
std::string repaired(std::string_view text)
{
    std::array<std::string, 128> western;
    for (std::size_t code = 0; code < western.size(); ++code)
        western[code] = converted(std::string(1, static_cast<char>(code + 128)), westernCodePage).value_or("?");
    std::string result;
    while (!text.empty()) {
        const std::size_t length = isAscii(text.front()) ? 1 : sequenceLength(text);
        result += length > 0 ? text.substr(0, length) : std::string_view(western[text.front() & 0x7F]);
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return result;
}

void tidyLines(std::string& text)
{
    if (text.starts_with("\xEF\xBB\xBF"))
        text.erase(0, 3);
    constexpr std::string_view noBreakSpace = "\u00A0";
    for (std::size_t at = text.find(noBreakSpace); at != text.npos; at = text.find(noBreakSpace, at + 2)) {
        text[at] = ' ';
        text[at + 1] = '\0';
    }
    if (text.find('\r') == std::string::npos && text.find('\0') == std::string::npos && !text.ends_with('\x1A'))
        return;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const char c = text[i];
        if (c != '\0' && c != '\x1A' && (c != '\r' || text[i + 1] != '\n'))
            text[kept++] = c == '\r' ? '\n' : c;
    }
    text.resize(kept);
}

} // namespace

DecodedText decodeText(std::string bytes)
{
    DecodedText decoded{.text = std::move(bytes)};
    if (const char* wide = utf16Encoding(decoded.text)) {
        decoded = {converted(decoded.text, wide).value_or(""), wide};
    } else if (const Census census = takeCensus(decoded.text); census.strays > 0) {
        const std::string codePage = likelyCodePage(census);
        const bool mostlyUtf8 = census.sequences >= census.strays && 2 * census.adjacent <= census.strays;
        if (auto text = mostlyUtf8 ? std::nullopt : converted(decoded.text, codePage))
            decoded = {std::move(*text), codePage, true};
        else
            decoded = {repaired(decoded.text), "UTF-8 mixed with WINDOWS-1252", true};
    }
    tidyLines(decoded.text);
    return decoded;
}

bool isText(std::string_view bytes) noexcept
{
    bytes = bytes.substr(0, 1024);
    const auto controls = std::ranges::count_if(bytes, [](char c) { return c >= 0 && c < '\t'; });
    return utf16Encoding(bytes) || static_cast<std::size_t>(controls) <= 1 + bytes.size() / 25;
}

} // namespace firnlight::tables
