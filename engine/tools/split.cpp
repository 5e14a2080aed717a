#include "engine/stations/estimates/split_models.h"
#include "engine/tools/options/record_options.h"

namespace firnlight {
namespace {

class SplitTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        std::vector<std::string> models{std::string(dirindexModelName), std::string(anchoredModelName)};
        for (const SplitModel& model : splitModels())
            models.emplace_back(model.name);
        m_records.declareFiles(declare, "Records of global radiation, of any number of stations");
        declare(m_model,
                {.name = "model", .help = "By default, the best one that the file's columns allow", .choices = models});
        declare(m_aod, {.name = "aod",
                        .label = "Aerosol depth",
                        .help = "Aerosol optical depth at 550 nm, in place of the file's",
                        .range = Range{0, 5}});
        declare(m_shortModel, {.name = "split",
                               .label = "For short rows",
                               .help = "The model for rows shorter than a day, if ‹model› names none",
                               .choices = {"dirindex", "anchored", "erbs"},
                               .advanced = true,
                               .beforeItExisted = "anchored"});
        m_records.declareRest(declare);
    }

    void check() const override { m_records.check(); }

    void run(Run& run) override
    {
        if (m_records.coefficients)
            run.progress.unused({"model"}, "the coefficients name their own model");
        m_records.run(run, StationNeeds::Global, {},
                      [&](const Station& station, const CoefficientChoice& choice, const Progress& progress) {
                          return splitGlobal(station, {m_model, m_aod, choice, m_shortModel}, progress);
                      });
        const std::string model = run.report["model"];
        if (model == "erbs" || model == "clearness-sunshine" || model == "feng-monthly-direct" ||
            model.starts_with("li-"))
            run.progress.unused({"aod"}, "the model " + model + " takes no aerosol");
    }

private:
    RecordOptions m_records;
    std::optional<std::string> m_model;
    std::optional<double> m_aod;
    std::string m_shortModel{dirindexModelName};
};

const ToolRegistration<SplitTool> registration(
    {.name = "split",
     .title = "Direct and diffuse from global",
     .help = "Splits measured global radiation into its direct and diffuse parts, by the minute, the day or the month.",
     .category = "Records",
     .writes = Writes::Optionally});

} // namespace
} // namespace firnlight
