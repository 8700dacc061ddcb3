/* Many kinds of syntax in few lines, so that a random change is likely to land in an unusual one. */
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include "inc/vault.h"
#define CAT(a, b) a##b
#define STR(x) #x
#define LOG(format, ...) log_it(format __VA_OPT__(,) __VA_ARGS__, ##__VA_ARGS__)
#define KINDS(X) X(RED, 1) X(GREEN, 1 << 2) X(BLUE, sizeof(long))
#define ENTRY(name, value) CAT(KIND_, name) = value,
#define PACKED __attribute__((packed, aligned(2)))
#define container_of(p, T, m) ((T *)((char *)(p) - offsetof(T, m)))
#if defined(CAT) && __has_include(<stdint.h>) && (1 ? 2 : 1 / 0) > '\1' - 1u
#pragma pack(push, name, 2)
#elifdef OTHER
#error no
#else
#line 7 "other.c"
#endif
enum kind : unsigned char { KINDS(ENTRY) KIND_LAST [[deprecated]] };
typedef struct PACKED node {
  struct node *next;
  /* read-only */
  unsigned flag : 1, : 0, count : KIND_GREEN;
  union { _Atomic(int) i; _Complex float z; struct { _BitInt(7) b; }; };
  _Alignas(long) char name[sizeof STR(a b) + __COUNTER__];
  _Static_assert(sizeof(int) == 4, "int");
  int (*compare)(const void *, ...);
  typeof(uint16_t[2]) tail[];
} node_t, *node_p;
_Pragma("pack(pop)")
typedef int vector __attribute__((vector_size(16)));
struct hidden;
typedef void *handle;
extern struct hidden *hidden_open(handle h, int n, char a[static restrict n]) __asm__("open");
int log_it(const char *, ...);
static const node_t first = { .next = (node_p)&first, .name = { [0 ... 1] = L'a' }, .b = 0b11wb };
int old(a, b) int a; char *b; { return a + *b; }
static inline int walk(node_p n, struct vault *v, struct hidden *h, ...) {
  va_list list;
  va_start(list, h);
  __auto_type x = va_arg(list, node_t *)->count++;
  for (node_t *it = n; it; it = container_of(it->next, node_t, next)) it->flag ^= (uint8_t)-1;
  switch (_Generic(x, int: 1, default: 2.0e+1f > 1)) { case 1 ... 3: goto *&&end; default:; }
  do x += ({ int node_t = v[0].secret; node_t * 2; }) ?: h->id; while (0);
  __asm__ volatile("nop" : "=r"(x) : "r"((struct vault){ 1, "ab" }.id) : "memory");
  LOG("%s" "\n", __func__, __builtin_choose_expr(__builtin_types_compatible_p(int, vector), 1, _Alignof(node_t)));
end:
  return sizeof *h + ((struct node *)v)->compare(n, __LINE__);
}
