#include <rejuv/base.h>

const char *rejuv_version(void)
{
    return RJ_VERSION;
}
