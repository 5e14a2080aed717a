#include "engine/tools/exporting/report.h"

#include "engine/core/text.h"
#include "engine/core/version.h"
#include "engine/io/results/qgis_style.h"
#include "engine/tools/framework/runner.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr std::string_view pageStart = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #202328; background: white; max-width: 62em; margin: 2em auto; padding: 0 1.2em }
h1 { margin-bottom: 0; line-height: 1.2 }
h2 { margin-top: 2em; border-bottom: 1px solid #d8dbe0 }
h2, h3 { break-after: avoid }
a { color: #1767a0 }
nav a { margin-right: 1em }
figure { display: inline-block; vertical-align: top; box-sizing: border-box; width: 50%; min-width: 18em; margin: 0.6em 0; padding-right: 1em; break-inside: avoid }
#maps figure { width: 100%; padding: 0 }
img { width: 100% }
figcaption, .quiet { color: #5c626b; font-size: 0.9em }
table { border-collapse: collapse; margin: 0.8em 0 }
th, td { text-align: left; vertical-align: top; padding: 0.2em 1.2em 0.2em 0; border-bottom: 1px solid #e6e8eb }
td { overflow-wrap: break-word; max-width: 40em }
.numbers td { white-space: nowrap }
.numbers td + td, .numbers th + th { text-align: right; font-variant-numeric: tabular-nums }
</style>
)";

using Row = std::vector<std::string>;

/// Every piece of text on the page passes through here or through markupText() itself.
std::string element(std::string_view tag, std::string_view text)
{
    return fmt::format("<{0}>{1}</{0}>", tag, markupText(text));
}

std::string table(const Row& heads, const std::vector<Row>& rows, bool numbers = false)
{
    const auto line = [](const Row& cells, std::string_view tag) {
        std::string html = "<tr>";
        for (const std::string& cell : cells)
            html += element(tag, cell);
        return html + "</tr>\n";
    };
    std::string html = (numbers ? "<table class=\"numbers\">\n" : "<table>\n") + line(heads, "th");
    for (const Row& row : rows)
        html += line(row, "td");
    return rows.empty() ? "" : html + "</table>\n";
}

std::string list(const std::vector<std::string>& sentences)
{
    std::string html;
    for (const std::string& sentence : sentences)
        html += element("li", sentence) + "\n";
    return html.empty() ? html : "<ul>\n" + html + "</ul>\n";
}

std::string base64(const std::string& bytes)
{
    const std::unique_ptr<char, void (*)(void*)> text(
        CPLBase64Encode(static_cast<int>(bytes.size()), reinterpret_cast<const GByte*>(bytes.data())), VSIFree);
    return text.get();
}

std::string figures(const Report& report, std::string_view section)
{
    std::string html;
    for (const Report::Picture& picture : report.pictures)
        if (picture.section == section)
            html += fmt::format("<figure><img alt=\"{}\" src=\"data:{};base64,{}\">{}</figure>",
                                markupText(picture.caption), picture.mimeType, base64(picture.bytes),
                                element("figcaption", picture.caption));
    return html;
}

std::string number(const Json& object, const char* key, int decimals)
{
    const Json value = object.value(key, Json());
    if (!value.is_number())
        return "–";
    const double scale = std::pow(10.0, decimals);
    return fmt::format("{:.{}f}", std::round(value.get<double>() * scale) / scale + 0.0, decimals); // never -0
}

std::string textAt(const Json& object, const char* key)
{
    return object.contains(key) && object[key].is_string() ? object[key].get<std::string>() : "";
}

/// Scores have one form in every tool's report, so they are found by that form, and named by the way to them.
void collectScores(const Json& json, const Row& way, std::vector<Row>& rows)
{
    if (json.is_object() && json.contains("rmse") && json.contains("n"))
        rows.push_back({way.empty() ? "all" : joined(way, ", "), number(json, "n", 0), number(json, "mbe", 1),
                        number(json, "mae", 1), number(json, "rmse", 1), number(json, "rmse_percent", 1),
                        number(json, "r2", 3)});
    if (!json.is_structured())
        return;
    for (const auto& [key, value] : json.items()) {
        Row further = way;
        if (const std::string name = json.is_array() ? textAt(value, "name") : ""; !name.empty())
            further = {name};
        else if (key != "scores")
            further.push_back(key);
        collectScores(value, further, rows);
    }
}

std::string scores(const Report& report)
{
    std::string html;
    for (const auto& [name, record] : report.runs) {
        std::vector<Row> rows;
        collectScores(record.report, record.report.contains("stations") ? Row{"All stations"} : Row(), rows);
        if (rows.empty())
            continue;
        html += element("h3", name) + table({"", "n", "Bias", "MAE", "RMSE", "RMSE (%)", "R²"}, rows, true);
        if (textAt(record.report, "daily_unit") == "MJ/m2")
            html += element("p", "The daily scores are in MJ/m².");
    }
    if (html.empty())
        return html;
    return "<p class=\"quiet\">Bias is the estimate less the measurement. Irradiances are in W/m². “Raw” is the "
           "source's own value, “interval” scores each daylight interval, and “daily” scores whole days.</p>\n" +
           figures(report, "scores") + html;
}

std::string findings(const Report& report)
{
    std::vector<Row> rows;
    std::string sentences;
    for (const auto& [name, record] : report.runs)
        for (const Json& station : record.tool == "inspect" ? record.report.value("stations", Json()) : Json()) {
            rows.push_back({textAt(station, "name"), number(station, "clock_error_minutes", 1),
                            number(station, "tilt", 1), number(station, "elevation_error", 0),
                            number(station, "sky_view", 2), number(station, "shading_loss_percent", 1),
                            number(station, "clear_days", 0)});
            sentences += element("h3", textAt(station, "name")) + list(station.value("findings", Row()));
        }
    return table({"Station", "Clock late (min)", "Tilt (°)", "Elevation error (m)", "Sky view", "Lost to shade (%)",
                  "Clear days"},
                 rows, true) +
           sentences + figures(report, "stations");
}

/// A report travels, so it names files without the folders of the computer that made it.
std::string withoutFolder(const std::string& value)
{
    return value.starts_with('/') ? Path(value).filename().string() : value;
}

std::string warningList(const Report& report, Row sentences)
{
    std::set<std::string, std::greater<>> folders; // a folder comes before those that hold it
    for (const Report::LayerLine& line : report.layers)
        for (const Path& file : line.layer.files)
            folders.insert((file.parent_path() / "").string());
    for (const Report::NamedRun& run : report.runs)
        for (const FileStamp& input : run.record.inputs)
            folders.insert((input.path.parent_path() / "").string());
    for (std::string& sentence : sentences)
        for (const std::string& folder : folders)
            while (folder.size() > 1 && sentence.find(folder) != std::string::npos)
                sentence.erase(sentence.find(folder), folder.size());
    return list(sentences);
}

/// With a blank before it; nothing for a tool of a later version.
std::string unitOf(const std::string& toolName, const std::string& name)
{
    for (const ToolInfo& tool : allTools())
        for (const Parameter& parameter : tool.name == toolName ? parametersOf(tool) : std::vector<Parameter>())
            if (parameter.name == name && !parameter.unit.empty())
                return " (" + parameter.unit + ")";
    return {};
}

std::string shortList(Row values)
{
    std::ranges::transform(values, values.begin(), withoutFolder);
    return values.size() > 6 ? fmt::format("{} to {} ({} in all)", values.front(), values.back(), values.size())
                             : joined(values, ", ");
}

std::string settings(const Report& report)
{
    std::vector<Row> layers;
    for (const auto& [layer, description] : report.layers)
        layers.push_back({layer.name, shortList({layer.files.begin(), layer.files.end()}), description});
    std::string html = element("h3", "Layers") + table({"Layer", "Files", "Content"}, layers);
    for (const auto& [name, record] : report.runs) {
        std::vector<Row> rows{{"tool", record.tool + ", Firnlight " + record.programVersion}};
        for (const auto& [parameter, values] : record.arguments)
            if (values != Row{"false"})
                rows.push_back({"--" + parameter + unitOf(record.tool, parameter), shortList(values)});
        for (std::size_t i = 0; i < std::min<std::size_t>(record.inputs.size(), 12); ++i)
            rows.push_back({"checksum", record.inputs[i].path.filename().string() + ": " + record.inputs[i].checksum});
        html += element("h3", name) + table({"Setting", "Value"}, rows) +
                warningList(report, record.report.value("warnings", Row()));
    }
    return html;
}

std::string references(const Report& report)
{
    std::vector<RunRecord> records;
    for (const Report::NamedRun& run : report.runs)
        records.push_back(run.record);
    std::string html;
    for (const Reference& paper : referencesFor(records)) {
        html += "<li>" + element("b", paper.use) + ": " + markupText(paper.citation) + ".";
        if (!paper.doi.empty())
            html += fmt::format(" <a href=\"https://doi.org/{0}\">doi:{0}</a>", paper.doi);
        html += "</li>\n";
    }
    return html.empty() ? html : "<ul>\n" + html + "</ul>\n";
}

} // namespace

std::string formatReport(const Report& report)
{
    const std::pair<std::string_view, std::string> sections[] = {{"Warnings", warningList(report, report.warnings)},
                                                                 {"Maps", figures(report, "maps")},
                                                                 {"Charts", figures(report, "charts")},
                                                                 {"Scores", scores(report)},
                                                                 {"Stations", findings(report)},
                                                                 {"Settings", settings(report)},
                                                                 {"References", references(report)}};
    std::string links, body;
    for (const auto& [title, html] : sections) {
        if (html.empty())
            continue;
        links += fmt::format("<a href=\"#{}\">{}</a> ", lowerCase(title), title);
        body += fmt::format("<section id=\"{}\">\n{}\n{}\n</section>\n", lowerCase(title), element("h2", title), html);
    }
    return fmt::format(
        "{}{}\n</head>\n<body>\n{}\n<p class=\"quiet\">Made with Firnlight {}</p>\n<nav>{}</nav>\n{}</body>\n</html>\n",
        pageStart, element("title", report.title), element("h1", report.title), programVersion(), links, body);
}

} // namespace firnlight
