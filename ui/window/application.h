#pragma once

namespace firnlight {

/// Chooses the platform and the OpenGL format, which must happen before a QApplication exists.
void prepareApplication();

/// Runs the event loop until every worker has been idle for a moment. False if that takes longer than `seconds`.
bool settle(double seconds);

/// The desktop program; returns its exit status.
int runDesktop(int argc, char** argv);

} // namespace firnlight
