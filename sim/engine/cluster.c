#include "sim/engine/cluster.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/units.h"

/* What Open MPI's mpirun, MPICH's and Slurm's srun tell their ranks. */
static long launched_ranks(void)
{
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    if (!size)
        size = getenv("PMI_SIZE");
    if (!size && getenv("PMIX_RANK"))
        size = getenv("SLURM_STEP_NUM_TASKS");
    return size ? strtol(size, NULL, 10) : 1;
}

struct message cluster_wait(struct cluster *cluster)
{
    struct message message;
    for (long pause_ns = 20000; !cluster_poll(cluster, &message);
         pause_ns = MIN(2 * pause_ns, 1000000))
        nanosleep(&(struct timespec){.tv_nsec = pause_ns}, NULL);
    return message;
}

#ifdef LINKSIM_MPI
#include <mpi.h>

struct letter {
    struct letter *next;
    MPI_Request request;
    char bytes[];
};

/* The other ranks would wait for ever for a message that is lost. */
static void *or_end_the_job(void *memory)
{
    if (!memory) {
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
        abort();
    }
    return memory;
}

bool cluster_join(struct cluster *cluster, struct error *error)
{
    *cluster = (struct cluster){.size = 1, .neighbours = 1};
    if (launched_ranks() <= 1)
        return true;
    int provided = 0;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
        return FAIL(error, ERROR_RUNTIME, "MPI did not start");
    MPI_Comm machine;
    MPI_Comm_rank(MPI_COMM_WORLD, &cluster->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &cluster->size);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &cluster->neighbours);
    MPI_Comm_free(&machine);
    if (cluster->size > 1)
        return true;
    MPI_Finalize();
    return FAIL(error, ERROR_RUNTIME,
                "the ranks do not see each other; start them with the mpirun of the MPI that "
                "linksim was built with");
}

/* Frees the letters that have gone, in their order. */
static void clear_letters(struct cluster *cluster)
{
    for (int gone = 1; gone && cluster->oldest;) {
        struct letter *letter = cluster->oldest;
        MPI_Test(&letter->request, &gone, MPI_STATUS_IGNORE);
        if (gone) {
            cluster->oldest = letter->next;
            free(letter);
        }
    }
}

void cluster_leave(struct cluster *cluster)
{
    if (cluster->size == 1)
        return;
    while (cluster->oldest)
        clear_letters(cluster);
    free(cluster->inbox);
    MPI_Finalize();
}

void cluster_post(struct cluster *cluster, int32_t rank, int32_t kind, struct bytes head,
                  struct bytes body)
{
    struct letter *letter = or_end_the_job(malloc(sizeof *letter + head.count + body.count));
    letter->next = NULL;
    if (head.count)
        memcpy(letter->bytes, head.start, head.count);
    if (body.count)
        memcpy(letter->bytes + head.count, body.start, body.count);
    *(cluster->oldest ? &cluster->newest->next : &cluster->oldest) = letter;
    cluster->newest = letter;
    MPI_Isend(letter->bytes, (int)(head.count + body.count), MPI_BYTE, rank, kind, MPI_COMM_WORLD,
              &letter->request);
}

bool cluster_poll(struct cluster *cluster, struct message *message)
{
    clear_letters(cluster);
    int arrived = 0;
    int count = 0;
    MPI_Status status;
    /* Open MPI looks for a match before it reads the wire, so one probe can miss what is there. */
    for (int attempt = 0; attempt < 2 && !arrived; attempt++)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
    if (!arrived)
        return false;
    MPI_Get_count(&status, MPI_BYTE, &count);
    if ((size_t)count >= cluster->inbox_size) {
        free(cluster->inbox);
        cluster->inbox_size = (size_t)count + 1;
        cluster->inbox = or_end_the_job(malloc(cluster->inbox_size));
    }
    MPI_Recv(cluster->inbox, count, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    *message = (struct message){status.MPI_SOURCE, status.MPI_TAG, cluster->inbox, (size_t)count};
    return true;
}

#else

bool cluster_join(struct cluster *cluster, struct error *error)
{
    *cluster = (struct cluster){.size = 1, .neighbours = 1};
    return launched_ranks() <= 1 || FAIL(error, ERROR_RUNTIME,
                                         "built without MPI; install libopenmpi-dev and build "
                                         "again, or use --shard with --no-mpi");
}

/* A process that is alone has nobody to write to. */
void cluster_leave(struct cluster *cluster)
{
    (void)cluster;
}

void cluster_post(struct cluster *cluster, int32_t rank, int32_t kind, struct bytes head,
                  struct bytes body)
{
    (void)cluster, (void)rank, (void)kind, (void)head, (void)body;
}

bool cluster_poll(struct cluster *cluster, struct message *message)
{
    (void)cluster, (void)message;
    return false;
}

#endif
