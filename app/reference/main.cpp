// Writes the tool reference, the manual pages and the shell completion. The build runs it; it is not installed.
#include "app/reference/reference.h"

int main(int argc, char** argv)
{
    using namespace firnlight;
    if (argc != 2) {
        std::fputs("Usage: firnlight-reference FOLDER\n", stderr);
        return 2;
    }
    try {
        const Path folder = argv[1];
        std::filesystem::create_directories(folder / "man1");
        for (const auto& [name, page] : manualPages())
            writeFileAtomically(folder / "man1" / name, page);
        writeFileAtomically(folder / "firnlight-cli", bashCompletion());
        writeFileAtomically(folder / "tools.md", markdownReference());
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
