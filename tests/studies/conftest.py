from tests.web.conftest import _quick_engine, district, engineer, manager, plan, sent, sign_in, staff, work

__all__ = ["_quick_engine", "district", "engineer", "manager", "plan", "sent", "sign_in", "staff", "work"]
