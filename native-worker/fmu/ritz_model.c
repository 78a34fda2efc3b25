/*
 * The library inside every FMU that Ritz writes: FMI 2.0, for model exchange and co-simulation.
 *
 * It runs the linear model in resources/model.bin, which core/formats/writers/fmu.ts writes: the 8 bytes "RitzFMU1",
 * the GUID in 40, and then little-endian doubles: n, m, p, the sample time or 0, then A, B, C and D row by row, and
 * the nominal size of each state. Value references count through the inputs, outputs, states and derivatives.
 *
 * It includes no header but the compiler's own, so that it can be built for a system whose headers are not at hand.
 */
#include <stddef.h>

void *calloc(size_t count, size_t size);
void free(void *memory);
typedef struct File File;
size_t fread(void *target, size_t size, size_t count, File *file);
int fclose(File *file);

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
File *_wfopen(const wchar_t *path, const wchar_t *mode);
__declspec(dllimport) int MultiByteToWideChar(unsigned page, unsigned long flags, const char *text, int bytes,
                                              wchar_t *wide, int length);
#else
#define EXPORT __attribute__((visibility("default")))
File *fopen(const char *path, const char *mode);
#endif

typedef enum { OK, WARNING, DISCARD, ERROR } Status;
typedef unsigned Reference;

typedef struct {
  void (*logger)(void *environment, const char *instance, Status status, const char *category, const char *format, ...);
  void *allocateMemory, *freeMemory, *stepFinished, *environment;
} Callbacks;

typedef struct {
  int newDiscreteStatesNeeded, terminateSimulation, nominalsChanged, valuesChanged, nextEventTimeDefined;
  double nextEventTime;
} EventInfo;

/* All that changes in a simulation is one array: these, and then u, x, and the u of a discrete model's last sample. */
enum { START, SAMPLES_TAKEN, IS_HOLDING, SCALARS };

typedef struct {
  Callbacks callbacks;
  char *name;
  size_t n, m, p, stateLength;
  double sampleTime;
  double *A, *B, *C, *D, *nominal;
  double *state, *u, *x, *held;
  /* A step of length h is x += F x + G u. */
  double h, normOfA, *F, *G;
  /* Room for two matrices of n by max(n, m). */
  double *work;
} Model;

static Status fail(const Model *model, const char *message) {
  if (model->callbacks.logger)
    model->callbacks.logger(model->callbacks.environment, model->name, ERROR, "logStatusError", "%s", message);
  return ERROR;
}

static double magnitude(double value) { return value < 0 ? -value : value; }

static void copy(double *target, const double *source, size_t count) {
  for (size_t k = 0; k < count; k++) target[k] = source[k];
}

static double dot(const double *a, const double *b, size_t count) {
  double sum = 0;
  for (size_t k = 0; k < count; k++) sum += a[k] * b[k];
  return sum;
}

/* Z = factor X Y, with X of n by n and Y of n by cols. */
static void multiply(double *Z, double factor, const double *X, const double *Y, size_t n, size_t cols) {
  for (size_t i = 0; i < n; i++) {
    double *row = Z + i * cols;
    for (size_t j = 0; j < cols; j++) row[j] = 0;
    for (size_t k = 0; k < n; k++)
      for (size_t j = 0; j < cols; j++) row[j] += factor * X[i * n + k] * Y[k * cols + j];
  }
}

/* Row i of A x + B u, and of C x + D u. */
static double rate(const Model *model, size_t i, const double *x, const double *u) {
  return dot(model->A + i * model->n, x, model->n) + dot(model->B + i * model->m, u, model->m);
}

static double output(const Model *model, size_t i, const double *x, const double *u) {
  return dot(model->C + i * model->n, x, model->n) + dot(model->D + i * model->m, u, model->m);
}

/* With a norm of at most 1/2, this many terms of the exponential's series are exact to rounding. */
enum { TERMS = 16 };

/* F = exp(A h) - I and G, its integral times B, by scaling and squaring. Without the I, slow modes keep their digits. */
static void prepareStep(Model *model, double h) {
  const size_t n = model->n, m = model->m;
  double *series = model->work, *product = model->work + n * (n > m ? n : m), small = h;
  int squarings = 0;
  for (; model->normOfA * small > 0.5; small /= 2) squarings++;
  for (size_t k = 0; k < n * n; k++) series[k] = k % (n + 1) == 0;
  for (int term = TERMS; term >= 2; term--) {
    multiply(product, small / term, model->A, series, n, n);
    for (size_t k = 0; k < n * n; k++) series[k] = product[k] + (k % (n + 1) == 0);
  }
  multiply(model->F, small, model->A, series, n, n);
  multiply(model->G, small, series, model->B, n, m);
  while (squarings-- > 0) {
    multiply(product, 1, model->F, model->G, n, m);
    for (size_t k = 0; k < n * m; k++) model->G[k] = 2 * model->G[k] + product[k];
    multiply(product, 1, model->F, model->F, n, n);
    for (size_t k = 0; k < n * n; k++) model->F[k] = 2 * model->F[k] + product[k];
  }
  model->h = h;
}

/* Simulators' steps differ by rounding. So little of the fastest time constant is made up by one step of Euler's. */
static const double SAME_STEP = 1e-7;

static void stepContinuous(Model *model, double h) {
  const size_t n = model->n, m = model->m;
  double *x = model->x, *change = model->work;
  if (model->h == 0 || magnitude(h - model->h) * model->normOfA > SAME_STEP) prepareStep(model, h);
  for (size_t i = 0; i < n; i++) change[i] = dot(model->F + i * n, x, n) + dot(model->G + i * m, model->u, m);
  for (size_t i = 0; i < n; i++) x[i] += change[i];
  if (h == model->h) return;
  for (size_t i = 0; i < n; i++) change[i] = (h - model->h) * rate(model, i, x, model->u);
  for (size_t i = 0; i < n; i++) x[i] += change[i];
}

/* A time within this share of the sample time of an instant is at it. */
static const double SAME_INSTANT = 1e-6;

/* The input is read at each sampling instant, and the state moves on at the next. */
static void stepDiscrete(Model *model, double end) {
  double *state = model->state;
  const double instants = (end - state[START]) / model->sampleTime;
  for (;;) {
    if (state[IS_HOLDING] != 0 && state[SAMPLES_TAKEN] <= instants + SAME_INSTANT) {
      for (size_t i = 0; i < model->n; i++) model->work[i] = rate(model, i, model->x, model->held);
      copy(model->x, model->work, model->n);
      state[IS_HOLDING] = 0;
    }
    if (state[SAMPLES_TAKEN] >= instants - SAME_INSTANT) return;
    copy(model->held, model->u, model->m);
    state[SAMPLES_TAKEN]++;
    state[IS_HOLDING] = 1;
  }
}

static size_t lengthOf(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

/* What follows the prefix, if the text starts with it. */
static const char *after(const char *text, const char *prefix) {
  while (*prefix)
    if (*text++ != *prefix++) return NULL;
  return text;
}

static int hexDigit(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  return (c | 32) >= 'a' && (c | 32) <= 'f' ? (c | 32) - 'a' + 10 : -1;
}

/* The path of model.bin, from a URI such as file:/a, file:///a, file://localhost/a or file:///C:/a%20b. */
static char *resourcePath(const char *uri) {
  const char *from = after(uri, "file:"), *name = "/model.bin";
  if (!from) from = uri;
  if (after(from, "//localhost/")) from += lengthOf("//localhost");
  else if (after(from, "///")) from += 2;
  char *path = calloc(lengthOf(from) + lengthOf(name) + 1, 1), *to = path;
  if (!path) return NULL;
  for (; *from; from++) {
    const int isEscape = *from == '%' && hexDigit(from[1]) >= 0 && hexDigit(from[2]) >= 0;
    *to++ = isEscape ? (char)(16 * hexDigit(from[1]) + hexDigit(from[2])) : *from;
    if (isEscape) from += 2;
  }
  if (to > path && to[-1] == '/') to--;
  while (*name) *to++ = *name++;
  return path;
}

static File *openPath(const char *path) {
#ifdef _WIN32
  enum { UTF8 = 65001 };
  const char *drive = path;
  while (*drive == '/') drive++;
  if (drive[0] && drive[1] == ':') path = drive;
  const int length = (int)lengthOf(path) + 1;
  wchar_t *wide = calloc((size_t)length, sizeof(wchar_t));
  File *file = wide && MultiByteToWideChar(UTF8, 0, path, -1, wide, length) ? _wfopen(wide, L"rb") : NULL;
  free(wide);
  return file;
#else
  return fopen(path, "rb");
#endif
}

static int isCount(double value) { return value >= 1 && value <= 1e5; }

/* Returns what is wrong, if anything. */
static const char *readModel(Model *model, File *file, const char *guid) {
  static const char *const damaged = "resources/model.bin is damaged.";
  char head[49];
  double sizes[4];
  head[48] = 0;
  if (fread(head, 1, 48, file) != 48 || !after(head, "RitzFMU1") || fread(sizes, sizeof(double), 4, file) != 4)
    return damaged;
  if (!after(guid, head + 8) || !after(head + 8, guid)) return "The GUID is that of another model.";
  if (!isCount(sizes[0]) || !isCount(sizes[1]) || !isCount(sizes[2]) || !(sizes[3] >= 0)) return damaged;
  const size_t n = model->n = (size_t)sizes[0], m = model->m = (size_t)sizes[1], p = model->p = (size_t)sizes[2];
  const size_t stored = (n + p) * (n + m) + n;
  model->sampleTime = sizes[3];
  model->stateLength = SCALARS + n + 2 * m;
  model->A = calloc(stored + model->stateLength + 3 * n * (n + m), sizeof(double));
  if (!model->A) return "There is not enough memory.";
  if (fread(model->A, sizeof(double), stored, file) != stored) return damaged;
  model->B = model->A + n * n;
  model->C = model->B + n * m;
  model->D = model->C + p * n;
  model->nominal = model->D + p * m;
  model->state = model->nominal + n;
  model->u = model->state + SCALARS;
  model->x = model->u + m;
  model->held = model->x + n;
  model->F = model->held + m;
  model->G = model->F + n * n;
  model->work = model->G + n * m;
  for (size_t i = 0; i < n; i++) {
    double sum = 0;
    for (size_t j = 0; j < n; j++) sum += magnitude(model->A[i * n + j]);
    if (!(sum < 1e300)) return damaged;
    if (sum > model->normOfA) model->normOfA = sum;
  }
  return NULL;
}

EXPORT void fmi2FreeInstance(Model *model) {
  if (!model) return;
  free(model->A);
  free(model->name);
  free(model);
}

static const char *load(Model *model, int isCoSimulation, const char *guid, const char *uri) {
  char *path = resourcePath(uri ? uri : "");
  File *file = path ? openPath(path) : NULL;
  free(path);
  if (!file) return "resources/model.bin cannot be opened at the resource location.";
  const char *fault = readModel(model, file, guid ? guid : "");
  fclose(file);
  return !fault && !isCoSimulation && model->sampleTime > 0 ? "A discrete model is for co-simulation only." : fault;
}

EXPORT Model *fmi2Instantiate(const char *name, int isCoSimulation, const char *guid, const char *uri,
                              const Callbacks *callbacks, int visible, int loggingOn) {
  Model *model = calloc(1, sizeof(Model));
  if (!model) return NULL;
  if (callbacks) model->callbacks = *callbacks;
  if (!name) name = "";
  model->name = calloc(lengthOf(name) + 1, 1);
  for (size_t k = 0; model->name && name[k]; k++) model->name[k] = name[k];
  const char *fault = load(model, isCoSimulation, guid, uri);
  if (!fault) return model;
  fail(model, fault);
  fmi2FreeInstance(model);
  return NULL;
}

EXPORT const char *fmi2GetTypesPlatform(void) { return "default"; }
EXPORT const char *fmi2GetVersion(void) { return "2.0"; }

EXPORT Status fmi2SetupExperiment(Model *model, int hasTolerance, double tolerance, double start, int hasStop,
                                  double stop) {
  model->state[START] = start;
  return OK;
}

EXPORT Status fmi2Reset(Model *model) {
  for (size_t k = 0; k < model->stateLength; k++) model->state[k] = 0;
  return OK;
}

static const char *const UNKNOWN = "There is no such variable.";

/* A variable's value for these states and inputs. Each is linear in them. */
static Status evaluate(const Model *model, size_t k, const double *x, const double *u, double *value) {
  const size_t n = model->n, m = model->m, p = model->p;
  if (k < m) *value = u[k];
  else if (k < m + p) *value = output(model, k - m, x, model->state[IS_HOLDING] != 0 ? model->held : u);
  else if (k < m + p + n) *value = x[k - m - p];
  else if (k < m + p + 2 * n && model->sampleTime == 0) *value = rate(model, k - m - p - n, x, u);
  else return fail(model, UNKNOWN);
  return OK;
}

static Status assign(const Model *model, size_t k, double *x, double *u, double value) {
  const size_t first = model->m + model->p;
  if (k < model->m) u[k] = value;
  else if (k >= first && k < first + model->n) x[k - first] = value;
  else return fail(model, "Only an input or a state can be set.");
  return OK;
}

EXPORT Status fmi2GetReal(Model *model, const Reference references[], size_t count, double values[]) {
  for (size_t k = 0; k < count; k++)
    if (evaluate(model, references[k], model->x, model->u, values + k) != OK) return ERROR;
  return OK;
}

EXPORT Status fmi2SetReal(Model *model, const Reference references[], size_t count, const double values[]) {
  for (size_t k = 0; k < count; k++)
    if (assign(model, references[k], model->x, model->u, values[k]) != OK) return ERROR;
  return OK;
}

EXPORT Status fmi2GetDirectionalDerivative(Model *model, const Reference unknowns[], size_t unknownCount,
                                           const Reference knowns[], size_t knownCount, const double seed[],
                                           double values[]) {
  double *x = model->work, *u = x + model->n;
  if (model->sampleTime > 0) return fail(model, "A discrete model gives no derivatives.");
  for (size_t k = 0; k < model->n + model->m; k++) x[k] = 0;
  for (size_t k = 0; k < knownCount; k++)
    if (assign(model, knowns[k], x, u, seed[k]) != OK) return ERROR;
  for (size_t k = 0; k < unknownCount; k++)
    if (evaluate(model, unknowns[k], x, u, values + k) != OK) return ERROR;
  return OK;
}

/* Saving and restoring. A saved state is its own serialisation. */

static size_t stateBytes(const Model *model) { return model->stateLength * sizeof(double); }

static Status copyState(const Model *model, void *target, const void *source, size_t size) {
  if (!target || !source || size < stateBytes(model)) return fail(model, "The saved state is missing or too short.");
  for (size_t k = 0; k < stateBytes(model); k++) ((char *)target)[k] = ((const char *)source)[k];
  return OK;
}

EXPORT Status fmi2GetFMUstate(Model *model, void **saved) {
  if (!*saved) *saved = calloc(stateBytes(model), 1);
  return copyState(model, *saved, model->state, stateBytes(model));
}

EXPORT Status fmi2SetFMUstate(Model *model, void *saved) {
  return copyState(model, model->state, saved, stateBytes(model));
}

EXPORT Status fmi2FreeFMUstate(Model *model, void **saved) {
  if (!saved) return OK;
  free(*saved);
  *saved = NULL;
  return OK;
}

EXPORT Status fmi2SerializedFMUstateSize(Model *model, void *saved, size_t *size) {
  *size = stateBytes(model);
  return OK;
}

EXPORT Status fmi2SerializeFMUstate(Model *model, void *saved, char bytes[], size_t size) {
  return copyState(model, bytes, saved, size);
}

EXPORT Status fmi2DeSerializeFMUstate(Model *model, const char bytes[], size_t size, void **saved) {
  *saved = calloc(stateBytes(model), 1);
  return copyState(model, *saved, bytes, size);
}

/* Model exchange. */

static Status checkCount(const Model *model, size_t count) {
  return count == model->n ? OK : fail(model, "That is not the number of states.");
}

static Status copyStates(const Model *model, double *target, const double *source, size_t count) {
  if (checkCount(model, count) != OK) return ERROR;
  copy(target, source, count);
  return OK;
}

EXPORT Status fmi2SetContinuousStates(Model *model, const double x[], size_t count) {
  return copyStates(model, model->x, x, count);
}

EXPORT Status fmi2GetContinuousStates(Model *model, double x[], size_t count) {
  return copyStates(model, x, model->x, count);
}

EXPORT Status fmi2GetNominalsOfContinuousStates(Model *model, double nominal[], size_t count) {
  return copyStates(model, nominal, model->nominal, count);
}

EXPORT Status fmi2GetDerivatives(Model *model, double derivatives[], size_t count) {
  if (checkCount(model, count) != OK) return ERROR;
  for (size_t i = 0; i < count; i++) derivatives[i] = rate(model, i, model->x, model->u);
  return OK;
}

EXPORT Status fmi2NewDiscreteStates(Model *model, EventInfo *info) {
  info->newDiscreteStatesNeeded = info->terminateSimulation = info->nominalsChanged = 0;
  info->valuesChanged = info->nextEventTimeDefined = 0;
  info->nextEventTime = 0;
  return OK;
}

EXPORT Status fmi2CompletedIntegratorStep(Model *model, int isFinal, int *enterEventMode, int *terminate) {
  *enterEventMode = *terminate = 0;
  return OK;
}

/* Co-simulation. The input is held through a step, which is then exact. */

EXPORT Status fmi2DoStep(Model *model, double time, double h, int isFinal) {
  if (!(h >= 0 && magnitude(time) + h < 1e300)) return fail(model, "A step must be finite, and not negative.");
  if (model->sampleTime > 0) stepDiscrete(model, time + h);
  else if (h > 0) stepContinuous(model, h);
  return OK;
}

/* What a linear model without events has no use for. */

#define NOTHING_TO_DO(name, parameters) \
  EXPORT Status name parameters { return OK; }

NOTHING_TO_DO(fmi2SetDebugLogging, (Model *model, int on, size_t count, const char *const categories[]))
NOTHING_TO_DO(fmi2EnterInitializationMode, (Model *model))
NOTHING_TO_DO(fmi2ExitInitializationMode, (Model *model))
NOTHING_TO_DO(fmi2Terminate, (Model *model))
NOTHING_TO_DO(fmi2EnterEventMode, (Model *model))
NOTHING_TO_DO(fmi2EnterContinuousTimeMode, (Model *model))
NOTHING_TO_DO(fmi2SetTime, (Model *model, double time))
NOTHING_TO_DO(fmi2GetEventIndicators, (Model *model, double indicators[], size_t count))

#define NO_SUCH_VARIABLES(name) \
  EXPORT Status name(Model *model, const Reference references[], size_t count, const void *values) { \
    return count == 0 ? OK : fail(model, UNKNOWN); \
  }

NO_SUCH_VARIABLES(fmi2GetInteger)
NO_SUCH_VARIABLES(fmi2GetBoolean)
NO_SUCH_VARIABLES(fmi2GetString)
NO_SUCH_VARIABLES(fmi2SetInteger)
NO_SUCH_VARIABLES(fmi2SetBoolean)
NO_SUCH_VARIABLES(fmi2SetString)

#define NO_DERIVATIVES(name) \
  EXPORT Status name(Model *model, const Reference references[], size_t count, const int orders[], \
                     const double *values) { \
    return count == 0 ? OK : fail(model, "Inputs are held through a step, so signals have no derivatives."); \
  }

NO_DERIVATIVES(fmi2SetRealInputDerivatives)
NO_DERIVATIVES(fmi2GetRealOutputDerivatives)

EXPORT Status fmi2CancelStep(Model *model) { return fail(model, "No step is ever pending."); }

/* A step always ends at once and in full, so there is no status to ask for. */
#define NO_STATUS(name) \
  EXPORT Status name(Model *model, int kind, void *value) { return DISCARD; }

NO_STATUS(fmi2GetStatus)
NO_STATUS(fmi2GetRealStatus)
NO_STATUS(fmi2GetIntegerStatus)
NO_STATUS(fmi2GetBooleanStatus)
NO_STATUS(fmi2GetStringStatus)
