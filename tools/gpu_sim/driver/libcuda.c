/* A stub of the CUDA driver: one device, one context, and no computing.
 *
 * It offers what numba-cuda and NVIDIA's bindings need in order to load and launch a kernel. It
 * refuses what the real driver refuses, and reports loads and launches to two hooks in stub.py.
 * Any other function fails with NOT_SUPPORTED. The stub is C because the bindings go on calling
 * it while Python shuts down.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef uintptr_t Handle;
enum {
    OK = 0, INVALID_VALUE = 1, INVALID_DEVICE = 101, INVALID_IMAGE = 200, INVALID_CONTEXT = 201,
    INVALID_HANDLE = 400, NOT_FOUND = 500, NOT_SUPPORTED = 801
};
enum { CONTEXT = 0xC0DE0, DEEPEST_STACK = 16 };

/* Set by stub.py. The first gives a kernel's handle, or 0; the second gives a status. */
Handle (*on_load)(const void *image, const char *name);
int (*on_launch)(Handle kernel, const unsigned *sizes, Handle stream, void **parameters);
int driver_version;

static __thread Handle stack[DEEPEST_STACK];
static __thread int depth;

static Handle current(void) { return depth ? stack[depth - 1] : 0; }

#define GIVE(place, value) do { *(place) = (value); return OK; } while (0)

/* The driver and the device. */

int cuInit(unsigned flags) { return OK; }
int cuDriverGetVersion(int *version) { GIVE(version, driver_version); }
int cuGetErrorName(int error, const char **name) { GIVE(name, "an error of the stub driver"); }
int cuGetErrorString(int error, const char **text) { return cuGetErrorName(error, text); }
int cuDeviceGetCount(int *count) { GIVE(count, 1); }
int cuDeviceGet(int *device, int number) { return number ? INVALID_DEVICE : (*device = 0); }
int cuDeviceGetName(char *name, int size, int device) { return snprintf(name, size, "Stub") < 0; }
int cuDeviceGetUuid(char *uuid, int device) { return !memset(uuid, 0x11, 16); }

int cuDeviceGetAttribute(int *value, int attribute, int device) {
    GIVE(value, attribute == 75 ? 8 : 0); /* The compute capability is 8.0. */
}

/* Contexts. Each thread starts with none, as on the real driver. */

int cuDevicePrimaryCtxRetain(Handle *context, int device) { GIVE(context, CONTEXT); }
int cuDevicePrimaryCtxRelease(int device) { return OK; }
int cuCtxGetCurrent(Handle *context) { GIVE(context, current()); }
int cuCtxGetDevice(int *device) { return current() ? (*device = 0) : INVALID_CONTEXT; }
int cuCtxSynchronize(void) { return current() ? OK : INVALID_CONTEXT; }

int cuCtxPushCurrent(Handle context) {
    if (context != CONTEXT || depth == DEEPEST_STACK) return INVALID_CONTEXT;
    GIVE(stack + depth++, context);
}

int cuCtxPopCurrent(Handle *context) {
    if (!depth) return INVALID_CONTEXT;
    if (context) *context = current();
    depth--;
    return OK;
}

int cuCtxSetCurrent(Handle context) {
    if (depth) depth--;
    return context ? cuCtxPushCurrent(context) : OK;
}

/* Streams and memory. Any number is a stream, and any address is on the device. */

int cuStreamGetCtx(Handle stream, Handle *context) { GIVE(context, CONTEXT); }
int cuStreamSynchronize(Handle stream) { return OK; }
int cuMemGetInfo(size_t *free, size_t *total) { *free = *total = 1ull << 34; return OK; }

int cuPointerGetAttribute(void *value, int attribute, Handle pointer) {
    if (attribute == 3) GIVE((Handle *)value, pointer); /* The address on the device. */
    if (attribute == 9) GIVE((int *)value, 0);          /* The number of the device. */
    return NOT_SUPPORTED;
}

/* Code. A module's handle is the address of its image, which is read only to find a kernel. */

int cuLibraryLoadData(Handle *library, const void *image) {
    if (memcmp(image, "\177ELF", 4)) return INVALID_IMAGE;
    GIVE(library, (Handle)image);
}

int cuModuleLoadData(Handle *module, const void *image) {
    return current() ? cuLibraryLoadData(module, image) : INVALID_CONTEXT;
}

int cuModuleGetFunction(Handle *kernel, Handle module, const char *name) {
    return (*kernel = on_load((const void *)module, name)) ? OK : NOT_FOUND;
}

int cuModuleLoadDataEx(Handle *module, const void *image) __attribute__((alias("cuModuleLoadData")));
int cuLibraryGetKernel(Handle *kernel, Handle library, const char *name)
    __attribute__((alias("cuModuleGetFunction")));
int cuModuleUnload(Handle module) { return OK; }
int cuLibraryUnload(Handle library) { return OK; }
int cuFuncGetAttribute(int *value) { GIVE(value, 0); }
int cuKernelGetAttribute(int *value) { GIVE(value, 0); }

/* Launches. `sizes` are the grid's three, the block's three, and the dynamic shared bytes. */

static int launch(Handle kernel, const unsigned *sizes, Handle stream, void **parameters) {
    const uint64_t threads = (uint64_t)sizes[3] * sizes[4] * sizes[5];
    if (!current()) return INVALID_CONTEXT;
    if (!kernel) return INVALID_HANDLE;
    if (!sizes[0] || !sizes[1] || !sizes[2] || sizes[0] > INT32_MAX) return INVALID_VALUE;
    if (!threads || threads > 1024) return INVALID_VALUE;
    return on_launch ? on_launch(kernel, sizes, stream, parameters) : OK;
}

int cuLaunchKernel(Handle kernel, unsigned grid_x, unsigned grid_y, unsigned grid_z,
                   unsigned block_x, unsigned block_y, unsigned block_z, unsigned shared_bytes,
                   Handle stream, void **parameters, void **extra) {
    const unsigned sizes[] = {grid_x, grid_y, grid_z, block_x, block_y, block_z, shared_bytes};
    return extra ? NOT_SUPPORTED : launch(kernel, sizes, stream, parameters);
}

typedef struct { unsigned sizes[7]; Handle stream; } LaunchConfig;

int cuLaunchKernelEx(const LaunchConfig *config, Handle kernel, void **parameters, void **extra) {
    return extra ? NOT_SUPPORTED : launch(kernel, config->sizes, config->stream, parameters);
}

/* The bindings ask for every function by its plain name, through this one. */

static int not_supported(void) { return NOT_SUPPORTED; }

int cuGetProcAddress_v2(const char *name, void **function, int version, uint64_t flags, int *found) {
    static void *self;
    if (!self) self = dlopen("libcuda.so.1", RTLD_NOW | RTLD_NOLOAD);
    if (!strcmp(name, "cuGetProcAddress")) name = "cuGetProcAddress_v2";
    *function = dlsym(self, name);
    if (!*function) *function = not_supported;
    if (found) *found = 0;
    return OK;
}
