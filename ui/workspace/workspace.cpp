#include "ui/workspace/workspace.h"

namespace firnlight {
namespace {

std::multimap<int, void (*)(Workspace&)>& installers()
{
    static std::multimap<int, void (*)(Workspace&)> all;
    return all;
}

} // namespace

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
