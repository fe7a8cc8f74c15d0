"""Overtime by the week, which the cost and payroll share."""

from bdrp_tools.model.instance import Driver, Duty, Instance


def weekly_overtime(instance: Instance, driver: Driver, duties: list[Duty]) -> dict[Duty, int]:
    """Each duty's minutes beyond `contract_week` that are not overtime already. They are a week's last."""
    rules, minutes = instance.rules_of(driver), {}
    if (contract := rules.contract_week) is None:
        return {}
    history = [past for past in driver.history if past.day >= -driver.history_days]
    for week in instance.horizon.weeks():
        worked = sum(past.work - rules.overtime(past.work) for past in history if past.day in week)
        for duty in (duty for duty in duties if duty.day in week):
            plain = duty.work - rules.overtime(duty.work)
            worked += plain
            if worked > contract:
                minutes[duty] = min(plain, worked - contract)
    return minutes
