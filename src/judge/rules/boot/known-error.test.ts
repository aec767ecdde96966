import { expect, test } from 'vitest';
import { failedBoot } from '../../../model/evidence/evidence.samples.js';
import { judged } from '../cases.samples.js';

const fixFor = (kind, reason, runtimeMs = 700) =>
  judged(({ site, cold }) => {
    site.app.kind = kind;
    site.manifest.mainAssembly = 'Shop.Client';
    site.visits.pop();
    cold.boot = failedBoot({ reason: `ManagedError: ${reason}`, runtimeMs });
  }).findings[0];

test('in a Web App, a service is registered in the client project', () => {
  expect(fixFor('blazor-web', "There is no registered service of type 'Shop.Basket'.")).toMatchObject({
    fix: expect.stringContaining("in the client project's Program.cs"),
    snippet: 'builder.Services.AddScoped<Shop.Basket>();',
    facts: { typeName: 'Shop.Basket', stopsBoot: true },
  });
});

test('an interface gets no snippet that would not compile', () => {
  expect(fixFor('blazor-wasm', 'NoServiceRegistered, Shop.IBasket').snippet).toBeUndefined();
});

test('a component of the server project is moved, and not kept from the trimmer', () => {
  const { fix } = fixFor('blazor-web', "Root component type 'Shop.Home' could not be found in the assembly 'Shop'.");
  expect(fix).toMatch(/^Move Shop\.Home from the server project to Shop\.Client\.csproj/);
});
