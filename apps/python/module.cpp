// ferrodrop._core: the driver's jobs, for the Python package beside it. Arrays cross as plain
// buffers, so that one build serves every version of NumPy.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "ferrodrop/core/stop.hpp"
#include "ferrodrop/core/version.hpp"
#include "ferrodrop/simulation/steady/steady_search.hpp"

#include "jobs/problem.hpp"
#include "options/unit_text.hpp"
#include "python/function_units.hpp"
#include "python/job.hpp"
#include "records/events_table.hpp"
#include "settings/fit_settings.hpp"

namespace driver {
namespace {

namespace py = pybind11;
using Released = py::call_guard<py::gil_scoped_release>;

struct Matrix {
    fd::Table values;
};

Command command_named(const std::string& name) {
    for (const Command& command : {run_command(), equilibrium_command(), fit_command()}) {
        if (command.name == name) {
            return command;
        }
    }
    throw fd::InputError("there is no command " + name);
}

// The library copies and drops its parts without the interpreter's lock.
std::shared_ptr<py::function> shared(py::function callable) {
    return {new py::function(std::move(callable)), [](py::function* last) {
                const py::gil_scoped_acquire lock;
                delete last;
            }};
}

void supply_field(PythonJob& job, py::function field, bool uniform) {
    const auto call = [held = shared(std::move(field))](auto... arguments) {
        const py::gil_scoped_acquire lock;
        return fd::Vec3(py::cast<std::array<double, 3>>((*held)(arguments...)).data());
    };
    if (uniform) {
        job.callables.field = [call](double time) { return call(time); };
    } else {
        job.callables.field = [call](const fd::Vec3& x, double time) {
            return call(x[0], x[1], x[2], time);
        };
    }
}

// The package has checked the result, and laid it out by columns.
fd::Table table_of(const py::object& result) {
    const py::buffer_info values = py::buffer(result).request();
    return fd::Table::Map(static_cast<const double*>(values.ptr), values.shape[0], values.shape[1]);
}

struct FieldAtAllPoints {
    FERRODROP_DECLARE(at_points);

    std::shared_ptr<py::function> function;

    fd::Vectors at_points(const fd::Vectors& points, double time) const {
        const py::gil_scoped_acquire lock;
        return table_of((*function)(Matrix{points}, time));
    }
    fd::Vec3 operator()(const fd::Vec3& x, double time) const {
        return fd::at(at_points(x.transpose(), time), 0);
    }
};

void supply_field_at_all_points(PythonJob& job, py::function field) {
    job.callables.field = FieldAtAllPoints{shared(std::move(field))};
}

void supply_load(PythonJob& job, py::function load) {
    job.callables.load = [held = shared(std::move(load))](const fd::Vectors& x,
                                                          const fd::Vectors& normals,
                                                          double time) -> fd::Table {
        const py::gil_scoped_acquire lock;
        return table_of((*held)(Matrix{x}, Matrix{normals}, time));
    };
}

Options options_of(PythonJob& job, const Command& command) {
    Options options = job.options_for(command);
    warn_of_function_units(options, job);
    return options;
}

// The times and the fields that a fit would read.
auto read_data(PythonJob& job) {
    const Options options = job.options_for(fit_command());
    const fd::Measurements data =
        fd::read_measurements(options.word("data"), layout_of(options)).data;
    return std::pair{data.times, data.fields};
}

// The next threaded loop starts them again.
void end_idle_threads() {
#ifdef _OPENMP
    omp_pause_resource_all(omp_pause_soft);
#endif
}

class Stepped {
public:
    // From a checkpoint, if one is named. `before` is the simulation that wrote it with other
    // settings, or null.
    Stepped(PythonJob& job, const std::string& checkpoint, const Stepped* before)
        : settings_(options_of(job, run_command())) {
        settings_.laboratory.introduce(job);
        settings_.take(job.callables);
        if (before != nullptr) {
            require_steerable(before->settings_);
            settings_.is_steered = true;
        }
        running_ = problem_of(settings_)->running(settings_, job, checkpoint);
    }

    void save(const std::string& checkpoint) const { running_->save(checkpoint, {}); }
    double time() const { return running_->time(); }
    long nodes() const { return running_->nodes(); }
    void step(double end) { running_->step(end); }
    void step_towards(double time, double interval) { running_->step_towards(time, {interval}); }

    auto events() const {
        std::vector<std::tuple<Row, std::string, std::vector<int>, std::vector<int>>> all;
        for (const fd::Event& event : running_->events()) {
            all.emplace_back(event_columns(settings_.laboratory.scales()).named(event_row(event)),
                             kind_of(event), event.before, event.after);
        }
        return all;
    }

    auto snapshot() {
        const Snapshot shot = running_->snapshot();
        std::map<std::string, Matrix> data;
        for (const fd::NodeData& one : shot.picture.data) {
            data[one.name] = {one.values};
        }
        std::vector<Row> drops;
        drops.reserve(shot.drops.size());
        for (const auto& [id, row] : shot.drops) {
            drops.push_back(all_drops_columns(settings_).named(row));
        }
        const fd::Surface& surface = shot.picture.surface;
        return std::tuple{Matrix{surface.positions}, Matrix{surface.faces.cast<double>()}, data,
                          series_columns(settings_).named(shot.whole), drops};
    }

private:
    void require_steerable(const RunSettings& before) const {
        if (before.surface == "spectral" && before.stays_axial() && !settings_.stays_axial()) {
            throw fd::InputError(
                "this spectral surface keeps its symmetry about z, which the change would break; "
                "use triangles");
        }
        if (before.around.box && (before.around.shear != settings_.around.shear ||
                                  before.around.extension != settings_.around.extension)) {
            throw fd::InputError("the flow of a periodic cell sets its shape, and cannot change");
        }
    }

    RunSettings settings_;
    std::unique_ptr<Running> running_;
};

template <std::derived_from<std::exception> Failure>
py::handle add_error(py::module_& module, const char* name, py::handle base, const char* meaning) {
    const py::handle type = py::register_local_exception<Failure>(module, name, base);
    type.attr("__doc__") = meaning;
    type.attr("__module__") = "ferrodrop";
    return type;
}

// The last one that fits is raised, so each follows its base.
void add_errors(py::module_& module) {
    const py::handle error =
        add_error<fd::Error>(module, "Error", PyExc_Exception, "Any error of ferrodrop.");
    error.attr("result") = py::none();
    const py::handle input = add_error<fd::InputError>(
        module, "InputError", py::make_tuple(error, py::handle(PyExc_ValueError)),
        "An option or a file is not valid.");
    add_error<fd::MeshError>(module, "MeshError", input, "A surface is not valid.");
    add_error<fd::OutputError>(module, "OutputError", error, "A file cannot be written.");
    const py::handle run = add_error<fd::RunError>(
        module, "RunError", error, "A run cannot go on. `result` has what it had reached.");
    add_error<fd::ConvergenceError>(module, "ConvergenceError", run,
                                    "A solver or a time step has failed.");
    add_error<fd::ContactError>(module, "ContactError", run, "Two surfaces are about to touch.");
    add_error<fd::PinchOffError>(module, "PinchOffError", run, "A neck is about to break.");
    add_error<fd::NodeLimitError>(module, "NodeLimitError", run,
                                  "The shape needs more than max_nodes.");
    add_error<fd::FrontError>(module, "FrontError", run,
                              "A carried field has a front that the mesh cannot resolve.");
    add_error<fd::BeyondSpectralError>(module, "BeyondSpectralError", run,
                                       "A spectral surface cannot hold the shape.");
    add_error<fd::NoEquilibriumError>(module, "NoEquilibriumError", run,
                                      "No steady shape was found.");
}

void define(py::module_& module) {
    module.attr("version") = std::string(fd::version);
    add_errors(module);
    module.def("request_stop", [](bool stop) { fd::stop_requested() = stop; });
    module.def("end_idle_threads", end_idle_threads);
    module.def("knows_unit", [](const std::string& unit) { return parse_unit(unit).has_value(); });
    module.def("options", [](const std::string& command) {
        std::vector<std::tuple<std::string, std::string, std::string, bool>> all;
        for (const std::vector<OptionSpec>& specs :
             {command_named(command).options, common_options()}) {
            for (const OptionSpec& spec : specs) {
                all.emplace_back(spec.name, spec.placeholder, spec.help, spec.is_path());
            }
        }
        return all;
    });
    py::class_<Matrix>(module, "Matrix", py::buffer_protocol()).def_buffer([](Matrix& matrix) {
        fd::Table& values = matrix.values;
        constexpr py::ssize_t size = sizeof(double);
        return py::buffer_info(values.data(), {values.rows(), values.cols()},
                               {size, size * values.rows()});
    });
    py::class_<PythonJob>(module, "Job")
        .def(py::init<std::string, std::string>())
        .def("supply_field", supply_field)
        .def("supply_field_at_all_points", supply_field_at_all_points)
        .def("supply_load", supply_load)
        .def(
            "execute",
            [](PythonJob& job, const std::string& name) {
                const Command command = command_named(name);
                command.execute(options_of(job, command), job);
            },
            Released())
        .def("read_data", read_data, Released())
        .def("say", &PythonJob::say)
        .def("interrupt", &PythonJob::interrupt)
        .def("take_messages", &PythonJob::take_messages)
        .def_property_readonly("progress", &PythonJob::reached);
    py::class_<Stepped>(module, "Running")
        .def(py::init([](PythonJob& job, const std::string& checkpoint, const Stepped* before) {
                 const py::gil_scoped_release unlocked;
                 return std::make_unique<Stepped>(job, checkpoint, before);
             }),
             py::keep_alive<1, 2>())
        .def("save", &Stepped::save, Released())
        .def("step", &Stepped::step, Released())
        .def("step_towards", &Stepped::step_towards, Released())
        .def("snapshot", &Stepped::snapshot, Released())
        .def_property_readonly("time", &Stepped::time)
        .def_property_readonly("nodes", &Stepped::nodes)
        .def_property_readonly("events", &Stepped::events);
}

}  // namespace
}  // namespace driver

PYBIND11_MODULE(_core, module) {
    driver::define(module);
}
