#pragma once

#include "engine/core/error.h"
#include "engine/tools/framework/notice_json.h"

#include <QTemporaryDir>
#include <QTest>

#include <cmath>
#include <filesystem>

/// Fails unless `actual` is within `tolerance` of `expected`; NaN fails.
#define COMPARE_NEAR(actual, expected, tolerance)                                                                      \
    do {                                                                                                               \
        const double got_ = (actual), wanted_ = (expected);                                                            \
        QVERIFY2(std::abs(got_ - wanted_) <= (tolerance),                                                              \
                 qPrintable(QString("%1 is %2, not %3").arg(#actual).arg(got_, 0, 'g', 9).arg(wanted_, 0, 'g', 9)));   \
    } while (false)

/// Fails unless the statement throws BadInput with `words` in its message.
#define VERIFY_REFUSED(words, ...)                                                                                     \
    do {                                                                                                               \
        std::string message_ = "nothing was thrown";                                                                   \
        try {                                                                                                          \
            static_cast<void>(__VA_ARGS__);                                                                            \
        } catch (const firnlight::BadInput& error) {                                                                   \
            message_ = firnlight::withFlags(error.what());                                                             \
        }                                                                                                              \
        QVERIFY2(message_.find(words) != std::string::npos, message_.c_str());                                         \
    } while (false)

namespace firnlight::test {

/// A real data file; tests run in the project's root, and FIRNLIGHT_DATA overrides the folder.
inline std::filesystem::path realData(const std::string& name)
{
    return std::filesystem::absolute(qEnvironmentVariable("FIRNLIGHT_DATA", "../shared/data").toStdString()) / name;
}

/// A folder that is removed with the test.
class Scratch {
public:
    std::filesystem::path operator/(const std::string& name) const
    {
        return std::filesystem::path(m_folder.path().toStdString()) / name;
    }

private:
    QTemporaryDir m_folder;
};

} // namespace firnlight::test

/// Where a real data file is absent, skips the test, and ctest shows that. With FIRNLIGHT_NEEDS_DATA set, it fails.
#define SKIP_WITHOUT(file)                                                                                             \
    do {                                                                                                               \
        if (std::filesystem::exists(file))                                                                             \
            break;                                                                                                     \
        const QString absent_ = QString("The real data file %1 is absent.").arg(std::filesystem::path(file).c_str());  \
        QVERIFY2(qEnvironmentVariableIsEmpty("FIRNLIGHT_NEEDS_DATA"), qPrintable(absent_));                            \
        QSKIP(qPrintable(absent_));                                                                                    \
    } while (false)
