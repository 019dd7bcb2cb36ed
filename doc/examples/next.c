#include <rejuv/rejuv.h>
#include <stdio.h>

int main(void)
{
    rejuv_error *error = NULL;
    rejuv_model *model = NULL;
    rejuv_scheduler *scheduler = NULL;
    double due;

    if (rejuv_model_load("doc/examples/models/ehr.json", &model, &error) ||
        rejuv_scheduler_new(model, &scheduler, &error) ||
        rejuv_scheduler_restarted(scheduler, 20.0, "HA1", &error) ||
        rejuv_scheduler_next(scheduler, &due, &error))
        fprintf(stderr, "%s\n", rejuv_error_message(error));
    else
        printf("rejuvenate on day %.1f\n", due);

    rejuv_scheduler_free(scheduler);
    rejuv_model_free(model);
    rejuv_error_free(error);
}
