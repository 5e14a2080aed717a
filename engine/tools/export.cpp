#include "engine/core/version.h"
#include "engine/io/system/helper_program.h"
#include "engine/tools/exporting/report.h"
#include "engine/tools/framework/notice_json.h"
#include "engine/tools/framework/runner.h"
#include "engine/tools/options/layer_arguments.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr int qgisJobVersion = 1;

Path requireHelper(const std::string& name, const std::string& complaint)
{
    const Path program = findHelper(name);
    return program.empty() ? throw BadInput("missing-helper", complaint, "format") : program;
}

class ExportTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        declare(m_file, {.name = "project",
                         .help = "A saved project",
                         .role = FileRole::Project,
                         .required = true,
                         .positional = true});
        declare(m_format, {.name = "format",
                           .help = "A QGIS project, a PDF map or an HTML report",
                           .choices = {"qgis", "layout", "report"},
                           .required = true});
        declare(m_title, {.name = "title", .help = "Heading of the map or the report; the project's by default"});
        declare(m_runs, {.name = "runs",
                         .label = "Further runs",
                         .help = "Results folders whose scores, findings and settings the report should also hold",
                         .role = FileRole::Results,
                         .advanced = true});
        declare(m_skipStations, {.name = "skip-stations",
                                 .help = "Do not inspect the stations or score the product against them for the report",
                                 .advanced = true});
    }

    void run(Run& run) override
    {
        m_project = readProject(m_file);
        if (m_project.layers.empty())
            throw BadInput("no-data", fmt::format("{} has no layers. Add some, and save it again.", m_file.string()),
                           "project")
                .in(m_file);
        m_title = m_title.value_or(m_project.title.empty() ? m_file.stem().string() : m_project.title);
        const TemporaryFolder scratch;
        if (m_format == "report") {
            writeReport(run, scratch.path());
        } else {
            run.progress.unused({"runs", "skip-stations"}, "only a report holds scores and findings");
            writeWithQgis(run, scratch.path());
        }
        run.report["title"] = *m_title;
    }

private:
    /// The project as the window shows it; see ui/export/export_material.h.
    Json gatherMaterial(const Path& scratch, const Progress& progress) const
    {
        const Path desktop = requireHelper("firnlight", "An export needs the desktop program firnlight, which is not "
                                                        "installed. Run installer/build.sh to build it.");
        runHelper(desktop, {"-platform", "offscreen", m_file, "--material", *m_format, "--into", scratch}, progress);
        const Json material = readJson(scratch / "material.json");
        std::size_t lost = 0;
        for (std::size_t i = 0; i < m_project.layers.size(); ++i)
            if (const std::string problem = material.at("facts").at(i).at("problem"); !problem.empty()) {
                progress.doubt("input-left-out",
                               fmt::format("The layer {} is left out. {}", m_project.layers[i].name, problem));
                if (++lost == m_project.layers.size())
                    throw BadInput("no-data", fmt::format("No layer of {} can be shown. {}", m_file.string(), problem),
                                   "project");
            }
        progress.advance(1.0);
        return material;
    }

    void writeWithQgis(Run& run, const Path& scratch) const
    {
        const Path helper = requireHelper("firnlight-qgis", missingQgisHelperText);
        Json job = gatherMaterial(scratch, run.progress.part(0.5, "Reading the layers"));
        const Path folder = std::filesystem::weakly_canonical(run.outputs->files().folder());
        for (Json& layer : job.at("layers")) {
            const Path source = layer.at("source").get<std::string>();
            const bool isCopy = source.parent_path() == scratch;
            if (!isCopy)
                run.outputs->files().protect(source);
            else if (m_format == "qgis")
                keep(source, run);
            const Path relative = isCopy ? source.filename() : std::filesystem::proximate(source, folder);
            layer["saved_as"] = (*relative.begin() == ".." ? relative : "." / relative).string();
        }
        job.update({{"version", qgisJobVersion},
                    {"format", *m_format},
                    {"title", *m_title},
                    {"output", run.stage(m_format == "qgis" ? "project.qgz" : "layout.pdf").string()}});
        writeFileAtomically(scratch / "job.json", formatJson(job));
        const Progress progress = run.progress.part(0.5, "Writing with QGIS");
        runHelper(helper, {scratch / "job.json"}, progress);
        progress.advance(1.0);
        run.report["layers"] = job.at("layers").size();
    }

    static void keep(const Path& copy, const Run& run)
    {
        const std::string name = copy.filename().string();
        if (std::ranges::count(run.outputs->files().names(), name) > 0)
            return;
        std::error_code error;
        if (!std::filesystem::copy_file(copy, run.stage(name), error))
            throwCannotWrite(run.outputs->files().folder() / name, error.message());
    }

    /// The lowest, as that DEM is the window's terrain.
    [[nodiscard]] const ProjectLayer* lastLayer(LayerKind kind) const
    {
        const auto found =
            std::ranges::find(m_project.layers.rbegin(), m_project.layers.rend(), kind, &ProjectLayer::kind);
        return found == m_project.layers.rend() ? nullptr : &*found;
    }

    /// Inspects the stations of one layer, and scores the product against them. Either may be impossible, as for
    /// bare positions, and the report then goes without.
    void studyStations(Report& report, const ProjectLayer& stations, const Path& scratch,
                       const Progress& progress) const
    {
        const ProjectLayer *dem = lastLayer(LayerKind::Dem), *product = lastLayer(LayerKind::Product);

        for (const bool scoring : {false, true}) {
            if (scoring && !(dem && product))
                continue;
            const ToolInfo& tool = findTool(scoring ? "validate" : "inspect");
            const std::string name =
                scoring ? product->name + " against " + stations.name : "Inspection of " + stations.name;
            const Path out = scratch / fmt::format("{}_{}", tool.name, report.runs.size());
            std::vector<std::pair<std::string, ProjectLayer>> layers{{scoring ? "stations" : "files", stations}};
            if (dem)
                layers.emplace_back("dem", *dem);
            if (scoring)
                layers.emplace_back("radiation", *product);
            try {
                runTool(tool, withLayers({{"out", {out}}}, parametersOf(tool), layers), progress.part(0.5, name));
                report.runs.push_back({name, readRunRecord(out)});
                report.runs.back().record.report.erase("warnings"); // they are this run's too
            } catch (const BadInput& error) {
                progress.doubt("input-left-out", fmt::format("{} is left out. {}", name, error.what()));
            }
        }
    }

    void addLayers(Report& report, const Json& facts) const
    {
        std::set<std::string> records{""};
        for (std::size_t i = 0; i < m_project.layers.size(); ++i) {
            const ProjectLayer& layer = m_project.layers[i];
            report.layers.push_back({layer, facts.at(i).at("description")});
            if (const std::string record = facts.at(i).at("run_record"); records.insert(record).second)
                report.runs.push_back({layer.name, readRunRecord(record)});
            if (layer.kind == LayerKind::LiveSun)
                report.runs.push_back({layer.name, liveSunRecord()});
        }
    }

    /// The run that would give the live sun's map.
    [[nodiscard]] RunRecord liveSunRecord() const
    {
        RunRecord record{.tool = "clearsky", .programVersion = programVersion()};
        for (const Parameter& parameter : parametersOf(findTool(record.tool)))
            if (std::set<std::string>{"clear-sky", "diffuse", "reflection", "albedo"}.contains(parameter.name))
                record.arguments[parameter.name] = parameter.defaults;
        const Json light = m_project.extra.value("light", Json::object());
        for (const auto& [name, value] : light.items())
            if (value.is_number())
                record.arguments[name] = {value.dump()};
        if (m_project.time)
            record.arguments["time"] = {formatIsoTime(*m_project.time)};
        for (const ProjectLayer& layer : m_project.layers)
            if (layer.extra.contains("is_sky")) {
                record.tool = "downscale";
                record.arguments =
                    withLayers(record.arguments, parametersOf(findTool(record.tool)), {{"radiation", layer}});
                record.arguments["method"] = {"all-sky"};
            }
        record.report = Json::object();
        return record;
    }

    void writeReport(Run& run, const Path& scratch) const
    {
        Report report{.title = *m_title};
        for (const Path& folder : m_runs)
            report.runs.push_back({folder.filename().string(), readRunRecord(folder)});
        const auto stationLayers = std::ranges::count(m_project.layers, LayerKind::Stations, &ProjectLayer::kind);
        for (const ProjectLayer& layer : m_project.layers)
            if (layer.kind == LayerKind::Stations && !m_skipStations)
                studyStations(report, layer, scratch, run.progress.part(0.6 / static_cast<double>(stationLayers)));
        const Json material = gatherMaterial(scratch, run.progress.part(0.4, "Drawing"));
        addLayers(report, material.at("facts"));
        for (const Json& figure : material.at("figures")) {
            const Path file = scratch / figure.at("file").get<std::string>();
            report.pictures.push_back({figure.at("section"), figure.at("caption"),
                                       file.extension() == ".svg" ? "image/svg+xml" : "image/png",
                                       readFile(file, std::size_t{256} << 20)});
        }
        report.warnings = warningsOf(run.progress.notices());
        OutputFile page(run.stage("report.html"));
        page.write(formatReport(report));
        page.close();
        run.report["figures"] = report.pictures.size();
    }

    Path m_file;
    std::optional<std::string> m_format, m_title;
    std::vector<Path> m_runs;
    bool m_skipStations = false;
    Project m_project;
};

const ToolRegistration<ExportTool> registration({.name = "export",
                                                 .title = "Export a project",
                                                 .help = "Writes a project as a QGIS project, a PDF map or a report.",
                                                 .category = "Files"});

} // namespace
} // namespace firnlight
