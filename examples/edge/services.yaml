version: 1
strict: true

services:
  # TARIFF chooses the class. Only the chosen one is ever built.
  tariff:
    select:
      params: { type: '${TARIFF:-flat}' }
      cases:
        flat:
          class: ./tariffs.ts#FlatTariff
          params: { cents: '${FLAT_CENTS:-490}' }
          lifetime: singleton
        weight:
          class: ./tariffs.ts#WeightTariff
          params: { centsPerKg: '${CENTS_PER_KG:-150}' }
          lifetime: singleton

  # Given to each request's scope.
  destination: { input: ./shipping.ts#Country }

  shipping:
    class: ./shipping.ts#Shipping
    deps: [tariff, destination]
    params: { home: '${HOME_COUNTRY}' }
    lifetime: scoped
