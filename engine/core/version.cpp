#include "engine/core/version.h"

namespace firnlight {

const char* programVersion() noexcept
{
    return FIRNLIGHT_VERSION;
}

} // namespace firnlight
