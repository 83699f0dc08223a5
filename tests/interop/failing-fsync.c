/* Preloaded, this makes fsync fail with EIO for as long as the file that FSYNC_FAILS_WHILE names is there. */
#include <errno.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

int fsync(int descriptor) {
  if (access(getenv("FSYNC_FAILS_WHILE"), F_OK) != 0) return syscall(SYS_fsync, descriptor);
  errno = EIO;
  return -1;
}

int fdatasync(int descriptor) {
  return fsync(descriptor);
}
