"""What notes hold and sentence corpora lack: dates, times, prices, numbers, names, acronyms.

A rule is a list of choices parted by ``|``. ``<name>`` stands for another rule, or for a word
from a list that the caller gives. ``0`` is any digit, since the models count digits as one symbol.
"""

import re
from collections.abc import Callable, Mapping
from random import Random

_COMMON = {
    "n": "0|00",
    "number": "0|0|0|00|00|00|000|000|0000|0.0|00.0|0.00",
    "amount": "00|000|000|0000|0000|00000|0,000|00,000|00.0|0.00|00.00",
    "clock": "0:00|00:00|00:00",
    "ymd": "0000-00-00|0000/<n>/<n>|0000.<n>.<n>|<n>/<n>",
    "phone": "00000000000|000-0000-0000|00-0000-0000|000-000-0000|00000000|0000-0000|000-0000",
    "letter": "|".join("AAAABBBCCDDEFGHJKLMNPQRSTUVWXYZ"),
    "code": "<letter>0|<letter>00|<letter>000|<letter>-<n>|<letter><letter>000|<letter><letter>0000"
    "|0<letter>|00<letter>|No.<n>|000000|0000",
    "unit": "kg|g|mg|km|m|cm|mm|L|ml|mL|GB|MB|TB|%|%|%|℃|W|V|kcal|h|min|km/h",
    "measure": "<number><unit>",
    "acronym": "AI|API|APP|App|ATM|BBQ|CD|CEO|CPU|CT|DIY|DNA|DVD|ETC|FAX|GDP|GPS|HR|IC|ID|IT|LED"
    "|MBA|NBA|NG|OK|OK|PC|PDF|PIN|PPT|QR|SIM|SMS|SNS|TV|URL|USB|VIP|VR|Web|WiFi|Wi-Fi|Email|Excel"
    "|Word|Zoom|Google|iPhone|iPad|Android|Windows|Mac|Python|Java|YouTube|Amazon",
    "latin": "<acronym>|<acronym>|<english>|<english>|<code>|<letter>|<letter><letter><letter>",
    "web": "<lower>@<lower>.com|<lower>00@gmail.com|www.<lower>.com|https://<lower>.org",
    "sum": "<n>+<n>=<n>|<n>-<n>=<n>|<n>×<n>=<number>|<n>÷0=<n>|x=<number>|y=0x+<n>",
    "bullet": "0.|0. |(0)|0)|-|①|②|③|・",
    "plain": "<phone>|<ymd>|<clock>|<code>|<measure>|<amount>|<web>|<sum>|<latin>|<clock>-<clock>",
}
RULES = {
    "zh": {
        "line": "<item>|<item>|<item>。|<item>，<clause>|<when><clause>|<when><clause>|<plain>"
        "|<bullet><word><word>|<word>：<item>|<word>、<word>、<word>|<word>（<item>）"
        "|<word><quantity>，<word><quantity>|《<word>》|<name>：<clause>|<word>；<word>",
        "item": "<when>|<when>|<price>|<quantity><word>|<word><quantity>|<place>|<contact>|<name>"
        "|<word><measure>|<borrowed>",
        "han": "一|一|二|两|两|三|三|四|五|六|七|八|九|十",
        "figure": "〇|一|二|三|四|五|六|七|八|九",
        "count": "<n>|<n>|<han>",
        "hour": "<n>|<n>|<n>|<han>|<han>|十一|十二",
        "weekday": "一|二|三|四|五|六|日",
        "day": "<n>月<n>日|<n>月<n>日|<n>月<n>号|0000年<n>月<n>日|0000年|0000年<n>月"
        "|<n>号|今天|明天"
        "|后天|每天|周<weekday>|下周<weekday>|星期<weekday>|<hour>月<hour>日|二〇<figure><figure>年",
        "part": "|早上|上午|中午|下午|下午|晚上",
        "time": "<part><hour>点|<part><hour>点|<part><hour>点半|<part><n>点00分|<part><clock>",
        "when": "<day>|<time>|<day><time>|<day><time>|<time>到<hour>点|<day>前|<time>之前|<time>在",
        "price": "<cost><amount>元|<cost><n>块|<cost><amount>块钱|¥<amount>|<n>万元|打<count>折",
        "cost": "||共|一共|合计|单价|每人|价格是|花了",
        "quantity": "<count><counter>|<count><counter>|<number><counter>|第<count><ordinal>",
        "counter": "个|个|人|位|本|张|件|瓶|盒|包|斤|公斤|克|米|公里|次|天|岁|分钟|小时"
        "|个月|度|份|台",
        "ordinal": "页|章|课|题|次|名|节|期|天|排",
        "place": "<n>楼|<n>层|000室|0000房间|<n>号楼0单元000室|<word>路<number>号|<letter>座"
        "|<letter>区"
        "|<n>号线|<letter>出口|<number>路车|房间号<code>|000教室|<letter>000次",
        "contact": "<label>：<phone>|<label><phone>|<label>是<phone>|邮箱：<web>|编号<code>"
        "|密码<code>",
        "label": "电话|电话|手机|手机号|电话号码|联系电话",
        "name": "<family><given>|<family><given><given>|<family><given><given>|<family><title>"
        "|小<family>|老<family>",
        "family": "|".join(
            "王王王李李李张张张刘刘陈陈杨黄赵吴周徐孙马朱胡郭何林高罗郑梁谢宋唐许邓韩冯曹彭曾肖田董潘袁蔡"
            "蒋余于杜叶程魏苏吕丁任卢姚沈钟姜崔谭陆范汪廖石金韦贾夏方邹熊白孟秦邱侯江尹薛雷龙黎史陶贺毛顾"
        ),
        "given": "|".join(
            "伟芳娜敏静丽强磊军洋勇艳杰娟涛明超秀霞平刚桂英华玉兰萍红文辉建国志海晓小雪梅婷宇浩欣怡子涵"
            "轩俊佳嘉思雨晨琳慧鹏飞斌峰波宁玲丹倩颖博凯云春东永德美家安"
        ),
        "title": "先生|女士|小姐|老师|经理|医生|同学|师傅|阿姨|总",
        "borrowed": "<before><latin><after>|<before><acronym><after>|<word><latin><word>",
        "before": "|用|的|在|把|个|和|是|了|发|打开|下载",
        "after": "|的|上|里|和|了|。|，|文件|系统|账号|<word>",
    },
    "ja": {
        "line": "<item>|<item>|<item><particle><clause>|<item><particle><clause>|<item><ending>"
        "|<word>は<item><ending>|<word>は<item><ending>|<bullet><word>|<word>：<item>|<plain>"
        "|<word>、<word>、<word>|<word>（<item>）|<word>・<word>|<word>と<word>|<word>の<word>",
        "item": "<when>|<when>|<when>|<price>|<word><quantity>|<word>を<quantity>|<place>|<contact>"
        "|<name>|<measure>|<latin>|<acronym><word>",
        "particle": "に|に|の|の|で|は|を|から|まで|までに|と|が|、",
        "ending": "です。|です。|です|でした。|ですか？|になります。|。",
        "han": "一|一|二|二|三|三|四|五|六|七|八|九|十",
        "figure": "〇|一|二|三|四|五|六|七|八|九",
        "count": "<n>|<n>|<n>|<han>",
        "weekday": "月|火|水|木|金|土|日",
        "day": "<n>月<n>日|<n>月<n>日|<n>月<n>日（<weekday>）|0000年<n>月<n>日|令和0年<n>月"
        "|<n>日|明日"
        "|今日|<weekday>曜日|来週の<weekday>曜|<han>月<han>日|二〇<figure><figure>年|<n>/<n>",
        "part": "|||午前|午後|午後|朝|夜",
        "time": "<part><count>時|<part><count>時|<part><count>時半|<part><n>時00分|<clock>",
        "when": "<day>|<day>|<time>|<time>|<day><time>|<day>の<time>|<time>から<n>時"
        "|<clock>〜<clock>",
        "price": "<cost><yen>円|<cost><yen>円|¥<yen>|<count>万円|<n>%引き",
        "yen": "00|000|000|0000|0000|0,000|00,000",
        "cost": "|||合計|税込|一人|約",
        "quantity": "<count><counter>|<count><counter>|<number><counter>|第<count>回|第<count>章",
        "counter": "個|つ|人|名|本|枚|冊|台|回|歳|分|時間|日間|週間|か月|ヶ月|ページ|キロ"
        "|度|点|件|番",
        "place": "<n>階|0F|000号室|0番線|<n>番出口|<word>0丁目<n>-<n>|<word>0-<n>-<n>|〒000-0000"
        "|<letter>棟|会議室<letter>|0年<letter>組|<letter>000便",
        "contact": "電話<phone>|電話番号は<phone>|TEL<phone>|TEL：<phone>|内線0000|番号は<code>",
        "name": "<surname><given>|<surname><title>|<surname><title>|<surname>|<given>ちゃん",
        "surname": "<family>|" * 40 + "<variant>",
        "variant": "髙橋|髙木|髙田|山﨑|宮﨑|川﨑|𠮷田|𠮷川|渡邊|渡邉|齋藤|濱田",
        "title": "さん|さん|さん|さん|様|先生|くん|君|部長",
    },
    "en": {
        "line": "<item>|<item>|<clause> <when>|<word> <when>|<bullet> <word> <word>|<plain>"
        "|<english>: <item>|<word>, <word>, <word>|<word> (<item>)|<english> & <english>|<acronym>",
        "item": "<day>|<time>|<price>|<n> <word>|<place>|<contact>|<measure>|<plain>",
        "month": "January|February|March|April|May|June|July|August|September|October|November"
        "|December|Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sep|Oct|Nov|Dec",
        "weekday": "Monday|Tuesday|Wednesday|Thursday|Friday|Saturday|Sunday|Mon|Tue|Wed|Thu|Fri",
        "ordinal": "<n>th|<n>th|<n>th|<n>st|<n>nd|<n>rd",
        "day": "<month> <n>|<month> <ordinal>|<n> <month> 0000|<month> <n>, 0000|<weekday>|<ymd>",
        "time": "<clock>|<clock> <half>|<n> <half>|<n><half>",
        "half": "am|pm|pm|AM|PM|a.m.|p.m.",
        "when": "at <time>|on <day>|by <day>|<day> at <time>|for <price>|in <place>",
        "price": "$<amount>|$<amount>|£<amount>|€<amount>|<n>% off",
        "place": "Room 000|room <code>|Gate <code>|<ordinal> floor|<number> <english> St.|page <n>"
        "|Apt <code>|#<number>",
        "contact": "Tel: <phone>|Phone <phone>|call <phone>|(000) 000-0000|Email: <web>",
    },
}

_SLOT = re.compile("<([a-z]+)>")


class Patterns:
    """Writes text by the rules of one language."""

    def __init__(self, language: str, lists: Mapping[str, Callable[[], str]], random: Random):
        self._rules = {name: rule.split("|") for name, rule in (_COMMON | RULES[language]).items()}
        self._lists, self._random = lists, random

    def write(self, name: str = "line") -> str:
        """One instance of a rule."""
        if name not in self._rules:
            return self._lists[name]()
        return _SLOT.sub(lambda slot: self.write(slot[1]), self._random.choice(self._rules[name]))
