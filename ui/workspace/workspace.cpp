#include "ui/workspace/workspace.h"

namespace firnlight {
namespace {

std::multimap<int, void (*)(Workspace&)>& installers()
{
    static std::multimap<int, void (*)(Workspace&)> all;
    return all;
}

} // namespace

BadInput ToolResult::damaged() const
{
    const Path record = outcome.folder / RunRecord::fileName;
    return BadInput("damaged-file",
                    record.string() + " does not describe its results. Undo the change to it, or run its tool again.")
        .in(record);
}

Extension::Extension(int order, void (*install)(Workspace&))
{
    installers().emplace(order, install);
}

void Extension::installAll(Workspace& workspace)
{
    for (const auto& [order, install] : installers())
        install(workspace);
}

} // namespace firnlight
