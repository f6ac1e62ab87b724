/* Preloaded: a socket that listens on loopback claims to listen on every address. */
#include <netinet/in.h>
#include <sys/syscall.h>
#include <unistd.h>

/* NOLINTNEXTLINE(readability-inconsistent-declaration-*) */
int getsockname(int descriptor, __SOCKADDR_ARG address, socklen_t *size)
{
    struct sockaddr_in *own = address.__sockaddr_in__;
    int result = (int)syscall(SYS_getsockname, descriptor, own, size);
    int listens = 0;
    getsockopt(descriptor, SOL_SOCKET, SO_ACCEPTCONN, &listens, &(socklen_t){sizeof listens});
    if (result == 0 && listens && own->sin_family == AF_INET)
        own->sin_addr.s_addr = INADDR_ANY;
    return result;
}
