#include "engine/atmosphere/diffuse_fraction.h"
#include "engine/core/random.h"
#include "engine/radiation/model/slope_light.h"
#include "tests/support/checks.h"

using namespace firnlight;

// The worked values are good to their last digit, which sets each tolerance.
class TestClearSky : public QObject {
    Q_OBJECT
private slots:
    void esra()
    {
        COMPARE_NEAR(airMassKastenYoung1989(0.5), 1.9925, 0.00005);
        const SkyLight low = clearSkyEsra(0.5, 1367.0, 1.0, 3.0),
                       high = clearSkyEsra(std::sin(radians(60)), 1367.0, pressureRatio(4000), 2.0);
        COMPARE_NEAR(low.beamNormalWm2, 801.2, 0.05);
        COMPARE_NEAR(low.diffuseWm2, 89.8, 0.05);
        COMPARE_NEAR(low.globalWm2(0.5), 490.4, 0.05);
        COMPARE_NEAR(high.beamNormalWm2, 1166.1, 0.05);
        COMPARE_NEAR(high.diffuseWm2, 65.4, 0.05);
        COMPARE_NEAR(defaultLinke(2000), 2.37, 0.005);
        COMPARE_NEAR(defaultLinke(4000), 1.87, 0.005);
    }

    void yang()
    {
        const SkyLight low = clearSkyYang(0.5, 1367.0, {}), tang = clearSkyYang(0.5, 1367.0, {.beamToDiffuse = 0.0});
        const SkyLight high = clearSkyYang(std::sin(radians(60)), 1367.0, {pressureRatio(4000), 0.3, 0.02});
        COMPARE_NEAR(low.beamNormalWm2, 804.3, 0.05);
        COMPARE_NEAR(low.diffuseWm2, 84.5, 0.05);
        COMPARE_NEAR(tang.beamNormalWm2, 822.0, 0.05);
        COMPARE_NEAR(tang.diffuseWm2, 80.1, 0.05);
        COMPARE_NEAR(high.beamNormalWm2, 1114.6, 0.05);
        COMPARE_NEAR(high.diffuseWm2, 62.7, 0.05);
        COMPARE_NEAR(precipitableWaterCm(20.0, 50.0), 1.962, 0.0005);
    }

    void erbs()
    {
        COMPARE_NEAR(diffuseFractionErbsHourly(0.5), 0.659, 0.0005);
        COMPARE_NEAR(diffuseFractionErbsHourly(0.7), 0.244, 0.0005);
        COMPARE_NEAR(diffuseFractionErbsDaily(0.5, 1.2), 0.569, 0.0005);
        COMPARE_NEAR(diffuseFractionErbsDaily(0.5, 1.8), 0.608, 0.0005);
    }

    void theAnchoredSplitKeepsEnergyAndLimits()
    {
        RandomStream random({2});
        for (int i = 0; i < 2000; ++i) {
            const ClearSky sky{i % 2 ? ClearSkyModel::Esra : ClearSkyModel::Yang};
            const double mu = std::pow(random.uniform(), 3) + 1e-6, k = 3.0 * random.uniform();
            const SkyLight clear = sky.light(mu, 1367.0, 8800.0 * random.uniform(), 45.0),
                           real = underSky(clear, {k}, mu, 1367.0);
            COMPARE_NEAR(real.globalWm2(mu), k * clear.globalWm2(mu), 1e-6);
            QVERIFY(real.beamNormalWm2 >= 0.0 && real.beamNormalWm2 <= 1367.0 && real.diffuseWm2 >= 0.0);
            COMPARE_NEAR(underSky(clear, {1.0}, mu, 1367.0).beamNormalWm2, clear.beamNormalWm2, 1e-6);
        }
        const SkyLight overcast = underSky(clearSkyEsra(0.5, 1367.0, 1.0, 3.0), {0.15}, 0.5, 1367.0);
        QVERIFY(overcast.diffuseWm2 > 0.98 * overcast.globalWm2(0.5));
    }

    void lightOnAnOpenSlope()
    {
        const Tilt slope{radians(30), pi};
        const SkyLight sky = clearSkyEsra(0.5, 1367.0, 1.0, 3.0);
        Exposure exposure{0.5, slope.incidence(radians(30), pi), true, Horizon().skyView(slope), 0.2};
        COMPARE_NEAR(exposure.skyView, 0.9330, 0.00005);
        const SlopeLight lit = lightOnSlope(sky, 1367.0, exposure, DiffuseModel::HayDavies);
        COMPARE_NEAR(lit.direct, 693.9, 0.05);
        COMPARE_NEAR(lit.diffuse, 125.8, 0.05);
        COMPARE_NEAR(lit.reflected, 6.6, 0.05);
        COMPARE_NEAR(lightOnSlope(sky, 1367.0, exposure, DiffuseModel::Isotropic).diffuse, 83.8, 0.05);
        exposure.sunVisible = false;
        COMPARE_NEAR(lightOnSlope(sky, 1367.0, exposure, DiffuseModel::HayDavies).diffuse, 34.7, 0.05);
    }
};

QTEST_GUILESS_MAIN(TestClearSky)
#include "test_clear_sky.moc"
