/* A C host with an array of records, and a list of the particles in a cell. */

#include <kincol/c/kincol.h>

#include <stdio.h>

enum { count = 500 };

struct particle {
  double x[3], v[3];
};

int main(void) {
  static struct particle gas[count];
  static int32_t members[count];
  size_t member_count = 0;
  for (int i = 0; i < count; ++i) {
    if (i % 3 != 0) {
      members[member_count++] = i;
    }
    gas[i].v[0] = i % 2 == 0 ? 400.0 : -400.0;
  }

  const kincol_settings settings = {.seed = 42,
                                    .mass = 6.63e-26,
                                    .diameter = 4.11e-10,
                                    .omega = 0.81,
                                    .reference_temperature = 273.15};
  kincol_collider* collider = kincol_create(&settings);
  const kincol_particles particles = {.vx = &gas[0].v[0],
                                      .vy = &gas[0].v[1],
                                      .vz = &gas[0].v[2],
                                      .stride = sizeof(gas[0]),
                                      .count = count,
                                      .index32 = members,
                                      .index_count = member_count,
                                      .selection = KINCOL_LISTED};
  const kincol_cell cell = {.id = 7, .dt = 1e-7, .number_density = 5e22};
  kincol_report report = {0};
  int status = KINCOL_OK;
  for (uint64_t step = 0; step < 10 && status == KINCOL_OK; ++step) {
    status = kincol_collide(collider, &particles, &cell, step, &report);
  }
  kincol_destroy(collider);

  printf("%s; two beams became a gas with Pr = %.3f\n", kincol_status_text(status), report.prandtl);
  return status == KINCOL_OK && !report.nu_limited ? 0 : 1;
}
