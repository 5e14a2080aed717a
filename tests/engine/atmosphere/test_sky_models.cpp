#include "engine/atmosphere/beam_split.h"
#include "engine/atmosphere/sky_shape.h"
#include "tests/support/checks.h"

#include <numbers>
#include <random>

using namespace firnlight;

namespace {

double cosDeg(double degrees)
{
    return std::cos(degrees * std::numbers::pi / 180.0);
}

} // namespace

/// The expected values are those of pvlib 0.16.
class TestSkyModels : public QObject {
    Q_OBJECT

private slots:
    void dirindexMatchesPvlib()
    {
        const std::array zenithDeg{50.0, 45.0, 42.0}, global{500.0, 600.0, 400.0}, clear{700.0, 780.0, 820.0},
            clearBeam{950.0, 970.0, 980.0}, dirint{306.4, 394.3, 81.9}, beam{299.1, 392.1, 83.3};
        std::vector<LevelLight> rows;
        for (std::size_t i = 0; i < 3; ++i) // 3 April, at 800 hPa
            rows.push_back({global[i], clear[i], clearBeam[i] * cosDeg(zenithDeg[i]), cosDeg(zenithDeg[i]),
                            1367.0 * 1.0003, 800.0 / 1013.25});
        const std::array<std::vector<LevelLight>, 3> neighbours{{{rows[1]}, {rows[0], rows[2]}, {rows[1]}}};
        for (std::size_t i = 0; i < 3; ++i) {
            COMPARE_NEAR(dirintWm2(rows[i], neighbours[i]), dirint[i], 1.0);
            COMPARE_NEAR(clearBeam[i] * beamIndexOf(Split::Dirindex, rows[i], neighbours[i]), beam[i], 1.0);
        }
    }

    void perezMatchesPvlib()
    {
        const DiffuseParts parts = partsOfDiffuse({700.0, 150.0}, cosDeg(50.0), 1367.0, DiffuseModel::Perez);
        const double incidence = cosDeg(50.0) * cosDeg(40.0) + cosDeg(40.0) * cosDeg(50.0) * cosDeg(30.0);
        COMPARE_NEAR(parts.evenWm2 * 0.5 * (1.0 + cosDeg(40.0)), 58.09, 0.05);
        COMPARE_NEAR(parts.aroundSunWm2 * incidence, 120.37, 0.05);
        COMPARE_NEAR(parts.bandWm2 * cosDeg(50.0), 19.39, 0.05);
    }

    void levelGroundGetsAllOfTheDiffuseLight()
    {
        std::mt19937 random(1);
        std::uniform_real_distribution<double> share;
        for (int trial = 0; trial < 500; ++trial) {
            const double mu = std::pow(share(random), 3.0) + 1e-4;
            const SkyLight sky{1000.0 * share(random), 400.0 * mu * share(random)};
            for (const DiffuseModel model : {DiffuseModel::Perez, DiffuseModel::HayDavies, DiffuseModel::Isotropic}) {
                const DiffuseParts parts = partsOfDiffuse(sky, mu, 1367.0, model);
                if (model == DiffuseModel::Perez || mu > 0.02)
                    COMPARE_NEAR(parts.evenWm2 + parts.aroundSunWm2 * mu, sky.diffuseWm2, 1e-3);
                QVERIFY(parts.evenWm2 >= 0.0 && parts.aroundSunWm2 >= 0.0);
            }
        }
    }

    void aClearSkyKeepsItsOwnBeam()
    {
        for (const double mu : {0.1, 0.4, 0.9}) {
            const LevelLight clear{1050.0 * mu, 1050.0 * mu, 900.0 * mu, mu, 1367.0, 0.7};
            COMPARE_NEAR(beamIndexOf(Split::Dirindex, clear), 1.0, 1e-6);
        }
    }

    void visibilityGivesIqbalsTurbidity()
    {
        COMPARE_NEAR(betaFromVisibility(23.0), 0.1149, 1e-4);
        QCOMPARE(betaFromVisibility(1.0), betaFromVisibility(5.0));
    }
};

QTEST_GUILESS_MAIN(TestSkyModels)
#include "test_sky_models.moc"
