// `ferrodrop fit`: a drop's permeability, surface tension and viscosity ratio from measured shapes.
#include "ferrodrop/fitting/fit_drop.hpp"

#include "jobs/commands.hpp"
#include "records/fit_report.hpp"
#include "settings/fit_settings.hpp"

namespace driver {
namespace {

namespace fd = ferrodrop;
using fd::strings::text;

int fit_measurements(const Options& options, Monitor& monitor) {
    if (!options.has("data")) {
        throw fd::InputError("name the table to fit, as in: ferrodrop fit data.csv --radius 10e-6");
    }
    fd::MeasurementFile file = fd::read_measurements(options.word("data"), layout_of(options));
    const fd::DropFitOptions settings = fit_settings(options, file.data.steady(), monitor);
    const OutputFolder folder(options.word("out"), monitor);
    if (folder.has_result(options.word("data"))) {
        options.refuse("out", "would replace the data; use another folder");
    }
    if (!options.flag("overwrite")) {
        folder.start_afresh(false);
    }
    if (options.has("viscosity")) {
        file.description += text("\n--viscosity was taken as that of the outer fluid, ",
                                 settings.viscosity, " Pa s; for the drop's, say --drop-viscosity");
    }
    monitor.say(file.description);
    for (const std::string& assumption : file.assumptions) {
        monitor.say("ASSUMED: " + assumption);
    }
    const fd::DropFit fit = fd::fit_drop(file.data, settings);
    folder.start_afresh(true);
    write_fit(folder, file, settings, fit, monitor);
    monitor.say(text("the results are in ", folder.path().string()));
    return 0;
}

}  // namespace

Command fit_command() {
    return {"fit", "Find mu, gamma, lambda or the outer medium from measured aspect ratios.",
            fit_options(), fit_measurements};
}

}  // namespace driver
