// Every panel and dialog fits a small screen and is named for a screen reader, in both themes.
// With FIRNLIGHT_PICTURES set, it keeps a picture of each, and of the window on real data.
#include "tests/ui/support/valley.h"
#include "ui/common/theme.h"
#include "ui/document/layer_facts.h"
#include "widgets/text.h"

#include <QAccessible>
#include <QScrollArea>
#include <QTextBrowser>

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr QSize smallScreen(1366, 768);

/// The visible controls that take the keyboard but have no name.
QString unnamedIn(const QWidget& root)
{
    QStringList unnamed;
    for (QWidget* widget : root.findChildren<QWidget*>()) {
        const bool isControl = widget->inherits("QAbstractButton") || widget->inherits("QComboBox") ||
                               widget->inherits("QLineEdit") || widget->inherits("QSlider") ||
                               widget->inherits("QAbstractSpinBox");
        const bool isPart = widget->parent()->inherits("QComboBox") || widget->parent()->inherits("QAbstractSpinBox");
        if (isControl && !isPart && widget->isVisible() && widget->focusPolicy() != Qt::NoFocus &&
            widget->accessibleName().isEmpty() &&
            QAccessible::queryAccessibleInterface(widget)->text(QAccessible::Name).isEmpty())
            unnamed << QString(widget->metaObject()->className()) + " in " + root.objectName();
    }
    return unnamed.join(", ");
}

} // namespace

class TestWindowLooks : public QObject {
    Q_OBJECT

private slots:
    void initTestCase_data()
    {
        QTest::addColumn<QString>("theme");
        QTest::newRow("light") << "Light";
        if (qEnvironmentVariableIsSet("FIRNLIGHT_PICTURES"))
            QTest::newRow("dark") << "Dark";
    }

    void themesKeepTextReadable()
    {
        const WindowDriver user;
        for (const QString theme : {"Dark", "Light"}) {
            QVERIFY(user.trigger(theme));
            const QPalette palette = QApplication::palette();
            QCOMPARE(palette.window().color().lightness() < 128, theme == "Dark");
            for (const auto role : {QPalette::WindowText, QPalette::PlaceholderText, QPalette::BrightText})
                QVERIFY(std::abs(palette.color(role).lightness() - palette.window().color().lightness()) > 110);
        }
    }

    void panelsFit()
    {
        QFETCH_GLOBAL(QString, theme);
        const WindowDriver user(smallScreen);
        QVERIFY(user.trigger(theme) && user.settle());
        user.keepPicture("start-" + theme);
        QCOMPARE(unnamedIn(user.window()), "");
        QVERIFY(user.open({valley("demo.firnlight")}));
        QVERIFY(user.find("Layers panel")->width() > 240 && user.find("Layer Style panel")->height() > 200);
        for (QDockWidget* dock : user.window().findChildren<QDockWidget*>()) {
            const bool wasHidden = dock->isHidden();
            user.workspace().showPanel(dock);
            QVERIFY(user.settle());
            QVERIFY2(user.window().size() == smallScreen, qPrintable(dock->objectName()));
            QVERIFY2(!dock->visibleRegion().isEmpty(), qPrintable(dock->objectName()));
            QCOMPARE(unnamedIn(*dock), "");
            user.keepPicture("panel-" + dock->windowTitle() + "-" + theme, dock);
            dock->setHidden(wasHidden);
        }
        QVERIFY(user.trigger("Presentation Mode") && user.settle());
        QVERIFY(!user.find("Layers panel")->isVisible());
        QCOMPARE(user.window().size(), smallScreen);
        user.keepPicture("presenting-" + theme);
        QVERIFY(user.trigger("Presentation Mode"));
        QVERIFY(user.find("Layers panel")->isVisible());
    }

    void dialogsFit()
    {
        QFETCH_GLOBAL(QString, theme);
        const WindowDriver user(smallScreen);
        QVERIFY(user.trigger(theme) && user.open({valley("demo.firnlight")}));
        for (const ToolInfo& tool : allTools()) {
            QVERIFY2(user.trigger(qText(tool.title)) && user.settle(), tool.name.c_str());
            auto* dialog = user.find<QDialog>(qText(tool.name) + " dialog");
            user.keepPicture("tool-" + qText(tool.name) + "-" + theme, dialog);
            QVERIFY(dialog->findChild<QPushButton*>("Run")->isDefault());
            dialog->findChild<QToolButton*>("Advanced")->setChecked(true);
            QCoreApplication::processEvents();
            const auto* scroll = dialog->findChild<QScrollArea*>();
            QVERIFY2(dialog->size().boundedTo(smallScreen) == dialog->size() &&
                         scroll->widget()->minimumSizeHint().width() <= scroll->viewport()->width(),
                     tool.name.c_str());
            QCOMPARE(unnamedIn(*dialog), "");
            delete dialog;
        }
        QVERIFY(user.trigger("Manual") && user.settle());
        QVERIFY(user.find<QTextBrowser>("Manual page")->toPlainText().contains("Live sun"));
        user.keepPicture("manual-" + theme, user.find("manual"));
    }

    void downscalesADavosMonth()
    {
        QFETCH_GLOBAL(QString, theme);
        const Path dem = realData("dem/davos_dem_SRTM1.tif"), era5 = realData("products/era5_davos/SURF_202001.nc");
        SKIP_WITHOUT(dem);
        if (!qEnvironmentVariableIsSet("FIRNLIGHT_PICTURES"))
            QSKIP("It takes most of a minute, and is run for the manual's pictures.");
        const WindowDriver user(smallScreen);
        QVERIFY(user.trigger(theme) && user.open({dem, era5}));
        user.keepPicture("davos-opened-" + theme);
        QVERIFY(user.trigger("Downscale radiation") && user.settle());
        user.keepPicture("davos-dialog-" + theme, user.find("downscale dialog"));
        // The result is kept with the pictures, so that the next theme or scale need not make it again.
        const Path kept = toPath(qEnvironmentVariable("FIRNLIGHT_PICTURES"));
        if (std::filesystem::exists(kept / "january/run.json")) {
            user.find<QDialog>("downscale dialog")->reject();
            user.workspace().openFiles({kept / "january"});
        } else {
            user.find<QLineEdit>("out")->setText(qPath(kept / "january"));
            user.find<QPushButton>("Run")->click();
        }
        QVERIFY(user.settle() || user.settle() || user.settle());
        QCOMPARE(topRaster(user.document())->data->quantity, "dssr");
        qInfo("%s", qPrintable(user.messages(Message::Level::Success) + user.messages(Message::Level::Warning)));
        while (user.find("Dismiss message")->isVisible())
            user.find<QAbstractButton>("Dismiss message")->click();
        user.workspace().zoomTo({{46.72, 9.69}, {46.88, 10.11}});
        QVERIFY(user.settle());
        user.keepPicture("davos-result-" + theme);
        QVERIFY(user.trigger("Swipe") && user.settle());
        user.keepPicture("davos-swipe-" + theme);
        QVERIFY(user.trigger("Swipe"));
        user.workspace().zoomTo({{46.74, 9.74}, {46.88, 9.95}});
        user.workspace().setView(View::Both);
        QVERIFY(user.settle());
        user.keepPicture("davos-both-" + theme);
    }

    void showsTheOetztalGlaciers()
    {
        QFETCH_GLOBAL(QString, theme);
        const Path dem = realData("dem/srtm_oetztal.tif");
        SKIP_WITHOUT(dem);
        const WindowDriver user(smallScreen);
        QVERIFY(user.trigger(theme) && user.open({dem, realData("outlines/rgi_oetztal.shp")}));
        user.find<QCheckBox>("Contours")->click();
        QVERIFY(user.settle());
        user.keepPicture("oetztal-dem-" + theme);
        user.find<QCheckBox>("Contours")->click();
        user.document().timeline().setTime(*parseIsoTime("2020-10-15T08:00Z"));
        user.document().showLiveSun(true);
        user.workspace().zoomTo({{46.76, 10.69}, {46.92, 10.92}});
        user.clickMap({46.80, 10.76});
        QVERIFY(user.settle());
        user.keepPicture("oetztal-sun-" + theme);
        QCOMPARE(user.messages(Message::Level::Error) + user.messages(Message::Level::Warning), "");
    }
};

QTEST_MAIN(TestWindowLooks)
#include "test_window_looks.moc"
