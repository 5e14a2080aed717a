#include "engine/core/version.h"
#include "engine/tools/framework/run_record.h"
#include "engine/tools/framework/runner.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

class RerunTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        declare(m_record, {.name = "record",
                           .label = "Run record",
                           .help = "The run.json of an earlier run, or its folder",
                           .role = FileRole::RunRecord,
                           .required = true,
                           .positional = true});
        declare(m_resume,
                {.name = "resume", .help = "Go on with an interrupted run in the results folder", .advanced = true});
    }

    void run(Run& run) override
    {
        const RunRecord earlier = readRunRecord(m_record);
        if (earlier.tool == "rerun")
            throw BadInput(
                "wrong-kind",
                fmt::format("{} describes no run of its own. Give the first run's record.", m_record.string()),
                "record")
                .in(m_record);
        if (earlier.programVersion != programVersion())
            run.progress.about(m_record).doubt(
                "inputs-changed", fmt::format("{} was written by Firnlight {}, and this is {}; the results may differ.",
                                              m_record.string(), earlier.programVersion, programVersion()));
        runAgain(earlier, run);
    }

private:
    Path m_record;
    bool m_resume = false;
};

const ToolRegistration<RerunTool>
    registration({.name = "rerun",
                  .title = "Repeat a run",
                  .help = "Makes the results of an earlier run again, and warns if an input has changed.",
                  .category = "Files"});

} // namespace
} // namespace firnlight
